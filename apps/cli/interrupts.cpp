#include "interrupts.h"

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <thread>

namespace cardioid::cli {

std::stop_token watch_for_interrupts() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  struct sigaction hangup {};
  // Under nohup a hang-up must stay ignored.
  if (sigaction(SIGHUP, nullptr, &hangup) == 0 && hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  const std::stop_source source;
  std::thread([signals, source]() mutable {
    int signal = 0;
    sigwait(&signals, &signal);
    source.request_stop();
    // Work that cannot look at the token, such as a write to a stalled pipe, must not hold the user up.
    std::this_thread::sleep_for(std::chrono::milliseconds(700));
    std::fputs("cardioid: interrupted\n", stderr);
    std::_Exit(kExitInterrupted);
  }).detach();
  return source.get_token();
}

}  // namespace cardioid::cli
