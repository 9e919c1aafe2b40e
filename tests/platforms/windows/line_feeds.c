/* Linked into each example, so that its lines end as those of the expected output do. */
#include <fcntl.h>
#include <io.h>

__attribute__((constructor)) static void end_lines_with_a_line_feed(void) {
    _setmode(1, _O_BINARY);
    _setmode(2, _O_BINARY);
}
