#pragma once

#include "cardioid/error.h"
#include "cardioid/files.h"
#include "cardioid/painter.h"
#include "cardioid/palette.h"
#include "cardioid/plan.h"
#include "cardioid/points.h"
#include "cardioid/raw_image.h"
#include "cardioid/render.h"
#include "cardioid/run.h"
#include "cardioid/samples.h"
#include "cardioid/scene.h"
#include "cardioid/settings.h"
