// Part of matchpool.hpp: what calls answer.

#ifndef MATCHPOOL_RESULT_HPP
#define MATCHPOOL_RESULT_HPP

#include <exception>
#include <utility>

#include "../matchpool.h"

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define MATCHPOOL_HAS_EXCEPTIONS 1
#else
#define MATCHPOOL_HAS_EXCEPTIONS 0
#endif

namespace matchpool {

/// What a call says: Ok, an ordinary outcome, or an error.
enum class [[nodiscard]] Status : matchpool_status {
    Ok = MATCHPOOL_OK,
    NoRoom = MATCHPOOL_NO_ROOM,
    Waiting = MATCHPOOL_WAITING,
    NotFound = MATCHPOOL_NOT_FOUND,
    Exists = MATCHPOOL_EXISTS,
    Done = MATCHPOOL_DONE,
    ErrNull = MATCHPOOL_ERR_NULL,
    ErrInvalid = MATCHPOOL_ERR_INVALID,
    ErrUnsupported = MATCHPOOL_ERR_UNSUPPORTED,
    ErrNoMemory = MATCHPOOL_ERR_NO_MEMORY,
    ErrLimit = MATCHPOOL_ERR_LIMIT,
    ErrCorrupt = MATCHPOOL_ERR_CORRUPT,
    ErrPanic = MATCHPOOL_ERR_PANIC,
};

constexpr bool is_error(Status status) noexcept { return status < Status::Ok; }
inline const char *status_text(Status status) noexcept { return matchpool_status_text(matchpool_status(status)); }
inline const char *version() noexcept { return matchpool_version(); }

/// What the few calls that have no other way to fail throw.
class StatusError : public std::exception {
public:
    explicit StatusError(Status status) noexcept : status_(status) {}

    Status status() const noexcept { return status_; }
    const char *what() const noexcept override {
        return status_ == Status::ErrNull ? "the handle is empty: get one from create()" : status_text(status_);
    }

private:
    Status status_;
};

namespace detail {

/// The status of a Result<T>, which is its truth too.
template <class T>
class Verdict {
public:
    explicit Verdict(Status status) noexcept : status_(status) {}

    Status status() const noexcept { return status_; }
    bool ok() const noexcept { return status_ == Status::Ok; }
    explicit operator bool() const noexcept { return ok(); }

private:
    Status status_;
};

template <>
class Verdict<bool> : public Verdict<void> {
public:
    using Verdict<void>::Verdict;

    [[deprecated("this tests the status, not the answer: write *result for the answer, or result.ok()")]]
    explicit operator bool() const noexcept {
        return ok();
    }
};

}  // namespace detail

/// A status and a value; true, as `ok()` is, if the status is Ok. So it is false for Waiting and Exists, which are no
/// failures. The value is always safe to read. Without Ok it is no_server, an empty handle or list, or zero, unless the
/// method says otherwise.
template <class T>
class [[nodiscard]] Result : public detail::Verdict<T> {
public:
    Result(Status status, T value) noexcept : detail::Verdict<T>(status), value_(std::move(value)) {}

    T &operator*() & noexcept { return value_; }
    const T &operator*() const & noexcept { return value_; }
    /// By value, so that `for (auto client : *pool.clients())` does not dangle.
    T operator*() && noexcept { return std::move(value_); }
    /// A loop over `call()->member` outlives the Result: name that first.
    T *operator->() noexcept { return &value_; }
    const T *operator->() const noexcept { return &value_; }

private:
    T value_;
};

/// A Result whose value may be 0, or empty. `if (pool.units_left(server))` would be true of a full server, so it warns.
template <class T>
class [[nodiscard]] Quantity : public Result<T> {
public:
    Quantity(Result<T> result) noexcept : Result<T>(std::move(result)) {}

    explicit operator bool() const & noexcept { return this->ok(); }
    [[deprecated("this tests the status, not the amount: test *result, or result.ok()")]]
    explicit operator bool() && noexcept {
        return this->ok();
    }
};

}  // namespace matchpool

#endif  // MATCHPOOL_RESULT_HPP
