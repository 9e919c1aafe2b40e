// What the tests of matchpool.hpp share.
#pragma once

#include <matchpool.hpp>
#include <string_view>

#include "../planning/check.h"

using matchpool::Status;

#define SAYS(call, expected) CHECK(status_of(call) == Status::expected)

inline Status status_of(Status status) { return status; }
template <class T>
Status status_of(const matchpool::Result<T> &result) {
    return result.status();
}

inline bool mentions(std::string_view message, std::string_view part) { return message.find(part) != message.npos; }

template <class Handle>
constexpr bool is_a_move_only_pointer =
    sizeof(Handle) == sizeof(void *) && std::is_nothrow_move_constructible_v<Handle> &&
    std::is_nothrow_move_assignable_v<Handle> && !std::is_copy_constructible_v<Handle> &&
    !std::is_copy_assignable_v<Handle>;

#if MATCHPOOL_HAS_EXCEPTIONS
template <class Exception, class Call>
std::optional<Exception> thrown(Call call) {
    try {
        call();
    } catch (const Exception &exception) {
        return exception;
    }
    return std::nullopt;
}
#endif
