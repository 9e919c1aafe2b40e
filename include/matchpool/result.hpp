// Part of matchpool.hpp: what calls answer.

#ifndef MATCHPOOL_RESULT_HPP
#define MATCHPOOL_RESULT_HPP

#include <cstdint>
#include <utility>

#include "../matchpool.h"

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

/// A status and a value; true if the status is Ok. The value is always safe to read. Without Ok it is no_server, an
/// empty handle or list, or zero, unless the method says otherwise.
template <class T>
class [[nodiscard]] Result {
public:
    Result(Status status, T value) noexcept : status_(status), value_(std::move(value)) {}

    Status status() const noexcept { return status_; }
    explicit operator bool() const noexcept { return status_ == Status::Ok; }
    T &operator*() & noexcept { return value_; }
    const T &operator*() const & noexcept { return value_; }
    /// By value, so that `for (auto client : *pool.clients())` does not dangle.
    T operator*() && noexcept { return std::move(value_); }
    T *operator->() noexcept { return &value_; }
    const T *operator->() const noexcept { return &value_; }

private:
    Status status_;
    T value_;
};

inline constexpr std::uint32_t no_server = MATCHPOOL_NO_SERVER;
inline constexpr std::uint32_t all_servers = MATCHPOOL_ALL_SERVERS;

}  // namespace matchpool

#endif  // MATCHPOOL_RESULT_HPP
