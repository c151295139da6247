// Debian's gRPC is not instrumented, so TSan cannot see how it hands work from thread to thread.
// These stand in front of its functions and say so. Suppressing gRPC instead would also hide every
// real race in a callback.

#include <absl/synchronization/mutex.h>
#include <dlfcn.h>
#include <grpc/grpc.h>
#include <grpc/support/sync.h>

void acquire(void* address) __asm__("__tsan_acquire");
void release(void* address) __asm__("__tsan_release");

#define REAL(function) reinterpret_cast<decltype(&(function))>(dlsym(RTLD_NEXT, #function))

namespace {

auto real_method(const char* symbol) {
  return reinterpret_cast<void (*)(absl::Mutex*)>(dlsym(RTLD_NEXT, symbol));
}

}  // namespace

void absl::Mutex::Lock() {
  static const auto real = real_method("_ZN4absl7debian35Mutex4LockEv");
  real(this);
  acquire(this);
}

void absl::Mutex::Unlock() {
  static const auto real = real_method("_ZN4absl7debian35Mutex6UnlockEv");
  release(this);
  real(this);
}

// A gpr_mu is an absl::Mutex.
int gpr_cv_wait(gpr_cv* cv, gpr_mu* mu, gpr_timespec abs_deadline) {
  static const auto real = REAL(gpr_cv_wait);
  release(mu);
  const int timed_out = real(cv, mu, abs_deadline);
  acquire(mu);
  return timed_out;
}

// The start of an operation comes before its end, and the tag tells which end that is.
grpc_call_error grpc_call_start_batch(grpc_call* call, const grpc_op* ops, size_t nops, void* tag,
                                      void* reserved) {
  static const auto real = REAL(grpc_call_start_batch);
  release(tag);
  return real(call, ops, nops, tag, reserved);
}

grpc_event grpc_completion_queue_next(grpc_completion_queue* cq, gpr_timespec deadline,
                                      void* reserved) {
  static const auto real = REAL(grpc_completion_queue_next);
  const grpc_event event = real(cq, deadline, reserved);
  if (event.type == GRPC_OP_COMPLETE) acquire(event.tag);
  return event;
}
