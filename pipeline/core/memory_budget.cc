#include "pipeline/core/memory_budget.h"

#include <fmt/core.h>

#include "pipeline/core/error.h"

namespace vitals {
namespace {

thread_local const MemoryBudget* budget_in_scope = nullptr;

}  // namespace

MemoryBudget::Scope::Scope(const MemoryBudget& budget)
    : outer_(std::exchange(budget_in_scope, &budget)) {}

MemoryBudget::Scope::~Scope() { budget_in_scope = outer_; }

MemoryBudget::Claim::Claim(size_t bytes) : bytes_(bytes) {
  if (budget_in_scope == nullptr) return;
  Account& account = *budget_in_scope->account_;
  if (bytes > account.limit_bytes - account.claimed_bytes) {
    throw Error(Error::Kind::over_limit,
                fmt::format("the graph's windows need more than its limit of {} MiB; shorten them, "
                            "lower the rate of the frames, or use fewer stages",
                            account.limit_bytes >> 20));
  }
  account.claimed_bytes += bytes;
  account_ = budget_in_scope->account_;
}

}  // namespace vitals
