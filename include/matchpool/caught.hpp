// Part of matchpool.hpp: carries a callback's exception around a C call, which must not be unwound.

#ifndef MATCHPOOL_CAUGHT_HPP
#define MATCHPOOL_CAUGHT_HPP

#include <exception>

#include "result.hpp"

namespace matchpool {

namespace detail {

class Caught {
public:
    /// Gives what `callback()` does, or `fallback` if that throws or an earlier one did.
    template <class T, class Callback>
    T run(T fallback, Callback &&callback) noexcept {
#if MATCHPOOL_HAS_EXCEPTIONS
        try {
            if (!exception_) return callback();
        } catch (...) {
            exception_ = std::current_exception();
        }
        return fallback;
#else
        return (void)fallback, callback();
#endif
    }

    void rethrow() const {
        if (exception_) std::rethrow_exception(exception_);
    }

private:
    std::exception_ptr exception_;
};

}  // namespace detail

}  // namespace matchpool

#endif  // MATCHPOOL_CAUGHT_HPP
