// Part of matchpool.hpp: what every handle shares.

#ifndef MATCHPOOL_HANDLE_HPP
#define MATCHPOOL_HANDLE_HPP

#include <cstddef>
#include <utility>
#include <vector>

#include "result.hpp"

namespace matchpool {

namespace detail {

/// Owns a C handle.
template <class C, void (*Free)(C *)>
class Owner {
public:
    Owner() noexcept = default;
    Owner(Owner &&other) noexcept : raw_(std::exchange(other.raw_, nullptr)) {}
    Owner &operator=(Owner &&other) noexcept {
        Free(std::exchange(raw_, std::exchange(other.raw_, nullptr)));
        return *this;
    }

    /// False if it is empty.
    explicit operator bool() const noexcept { return raw_ != nullptr; }
    /// For C calls. This object still owns it.
    C *handle() noexcept { return raw_; }
    const C *handle() const noexcept { return raw_; }

protected:
    ~Owner() {
        if (raw_) Free(raw_);
    }

    template <class Made, class Call, class... Arguments>
    static Result<Made> make(Call call, Arguments... arguments) noexcept {
        Made made;
        const Status status{call(arguments..., &static_cast<Owner &>(made).raw_)};
        return {status, std::move(made)};
    }

    /// A call whose last parameter is its one output.
    template <class T, class Call, class... Arguments>
    Result<T> output(Call call, Arguments... arguments) const noexcept {
        T value{};
        const Status status{call(raw_, arguments..., &value)};
        return {status, value};
    }

    /// A call that ends in an array, its room and the number needed.
    template <class T, class Call, class... Arguments>
    Result<std::vector<T>> list(Call call, Arguments... arguments) const {
        std::size_t needed = 0;
        Status status{call(raw_, arguments..., nullptr, 0, &needed)};
        std::vector<T> items(needed);
        if (needed > 0) status = Status{call(raw_, arguments..., items.data(), items.size(), &needed)};
        if (status != Status::Ok) items.clear();
        return {status, std::move(items)};
    }

    C *raw_ = nullptr;
};

/// Owns a C handle that explains its errors.
template <class C, void (*Free)(C *), const char *(*Message)(const C *)>
class Handle : public Owner<C, Free> {
public:
    Handle() noexcept = default;
    Handle(Handle &&) noexcept = default;
    Handle &operator=(Handle &&) noexcept = default;

    /// Why the latest non-const call gave an error; otherwise "".
    const char *message() const noexcept { return Message(this->raw_); }

protected:
    ~Handle() = default;
};

}  // namespace detail

}  // namespace matchpool

#endif  // MATCHPOOL_HANDLE_HPP
