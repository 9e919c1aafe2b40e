// Part of matchpool.hpp: arrays as arguments.

#ifndef MATCHPOOL_SPAN_HPP
#define MATCHPOOL_SPAN_HPP

#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>

namespace matchpool {

/// A view of an array: a pointer and a size, a contiguous container, or, as an argument, a braced list.
template <class T>
class Span {
    template <class Range>
    using Item = std::remove_pointer_t<decltype(std::data(std::declval<Range &>()))>;

public:
    constexpr Span() noexcept = default;
    constexpr Span(T *data, std::size_t size) noexcept : data_(data), size_(size) {}
    constexpr Span(const std::initializer_list<std::remove_const_t<T>> &list) noexcept
        : Span(list.begin(), list.size()) {}
    template <class Range, std::enable_if_t<std::is_convertible_v<Item<Range> (*)[], T (*)[]>, int> = 0>
    constexpr Span(Range &&range) noexcept : Span(std::data(range), std::size(range)) {}

    constexpr T *data() const noexcept { return data_; }
    constexpr std::size_t size() const noexcept { return size_; }
    constexpr bool empty() const noexcept { return size_ == 0; }
    constexpr T *begin() const noexcept { return data_; }
    constexpr T *end() const noexcept { return data_ + size_; }
    constexpr T &operator[](std::size_t index) const noexcept { return data_[index]; }

private:
    T *data_ = nullptr;
    std::size_t size_ = 0;
};

}  // namespace matchpool

#endif  // MATCHPOOL_SPAN_HPP
