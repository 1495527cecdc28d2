#include <cardioid/cardioid.h>

#include <cstdio>

int main() {
  cardioid::Scene scene;
  scene.center = {"-0.75", "0.01"};
  scene.width = scene.height = 1;
  scene.radius = 2;
  scene.iterations = 1000;
  cardioid::render(scene, {"one.png", {}, {}});
  std::printf("%lld\n", static_cast<long long>(cardioid::render_samples(scene).count[0]));
}
