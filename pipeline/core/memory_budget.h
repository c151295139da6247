#pragma once

#include <cstddef>
#include <memory>
#include <utility>

namespace vitals {

// Limits the memory of buffers whose size is known only from the frames. Use it, and the claims on
// it, from one thread at a time.
class MemoryBudget {
 public:
  explicit MemoryBudget(size_t limit_bytes)
      : account_(std::make_shared<Account>(Account{limit_bytes})) {}

  // While it lasts, the claims that this thread makes are on the budget.
  class Scope;
  // Holds some of the budget for as long as it lasts. Outside any scope, it is free.
  class Claim;

 private:
  struct Account {
    size_t limit_bytes = 0;
    size_t claimed_bytes = 0;
  };

  std::shared_ptr<Account> account_;
};

class MemoryBudget::Scope {
 public:
  explicit Scope(const MemoryBudget& budget);
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;
  ~Scope();

 private:
  const MemoryBudget* outer_;
};

class MemoryBudget::Claim {
 public:
  Claim() = default;
  // Throws Error, of the kind over_limit, when the budget has too little left. So does a copy.
  explicit Claim(size_t bytes);
  Claim(const Claim& other) : Claim(other.bytes_) {}
  Claim(Claim&& other) noexcept = default;
  Claim& operator=(Claim other) noexcept {
    std::swap(account_, other.account_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Claim() {
    if (account_) account_->claimed_bytes -= bytes_;
  }

 private:
  std::shared_ptr<Account> account_;
  size_t bytes_ = 0;
};

}  // namespace vitals
