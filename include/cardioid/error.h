#pragma once

#include <stdexcept>

namespace cardioid {

/// The base of everything that the library throws. The message is fit to show to a user.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A setting, file or path is wrong. Thrown before work starts.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The request was sound but the work failed: a full disk, a closed pipe, too little memory.
class WorkError : public Error {
 public:
  using Error::Error;
};

/// The caller's stop token asked for the work to end.
class Cancelled : public Error {
 public:
  Cancelled() : Error("interrupted") {}
};

}  // namespace cardioid
