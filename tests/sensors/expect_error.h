#pragma once

#include <gtest/gtest.h>

#include "pipeline/core/error.h"

namespace vitals::test {

// The Error that `action` throws. The test fails if there is none.
template <class Action>
Error error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error;
  }
  ADD_FAILURE() << "no error was thrown";
  return {Error::Kind::unavailable, ""};
}

}  // namespace vitals::test
