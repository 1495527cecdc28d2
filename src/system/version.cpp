#include "cardioid/run.h"

namespace cardioid {

std::string_view version() { return CARDIOID_VERSION; }

}  // namespace cardioid
