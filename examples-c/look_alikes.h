/* Tells of names that differ so little that they may be one, typed in two ways. */
#ifndef LOOK_ALIKES_H
#define LOOK_ALIKES_H

#include <ctype.h>

#include "names.h"

/* The next byte of UTF-8 text, without case, width or a Western accent. Spaces and a last period do not count. */
static inline int next_plain_letter(const char **text) {
    static const char unaccented[] = "aaaaaa\0ceeeeiiii\0nooooo\0\0uuuuy\0\0";
    const unsigned char *at = (const unsigned char *)*text;
    for (;;) {
        if (isspace(at[0]) || (at[0] == '.' && at[1] == '\0')) at++;
        else if (at[0] == 0xcc && at[1] != '\0') at += 2; /* A combining accent. */
        else break;
    }
    int letter = at[0], length = letter != '\0';
    if (at[0] == 0xc3 && at[1] >= 0x80 && unaccented[at[1] % 32] != '\0') {
        letter = unaccented[at[1] % 32], length = 2;
    } else if (at[0] == 0xef && (at[1] == 0xbc || at[1] == 0xbd) && at[2] >= 0x80) { /* The full-width form of ASCII. */
        letter = ' ' + at[1] % 2 * 64 + at[2] % 64, length = 3;
    }
    *text = (const char *)at + length;
    return tolower(letter);
}

static inline int compare_plainly(const char *left, const char *right) {
    for (;;) {
        int letter = next_plain_letter(&left), order = letter - next_plain_letter(&right);
        if (order != 0 || letter == '\0') return order;
    }
}

static inline int by_plain_letters(const void *left, const void *right) {
    int order = compare_plainly(name_in(left), name_in(right));
    return order != 0 ? order : strcmp(name_in(left), name_in(right));
}

/* Prints the first such pair. `what` is a plural, such as "servers". */
static inline void note_look_alikes(const Names *names, const char *path, const char *what) {
    if (names->count < 2) return;
    const char **sorted = resized(NULL, names->count, sizeof *sorted);
    memcpy(sorted, names->names, names->count * sizeof *sorted);
    qsort(sorted, names->count, sizeof *sorted, by_plain_letters);
    for (size_t at = 1; at < names->count; at++) {
        if (compare_plainly(sorted[at - 1], sorted[at]) != 0) continue;
        fprintf(stderr, EXAMPLE ": %s: '%.40s' and '%.40s' are taken as two %s; if they are one, spell them alike\n",
                path, sorted[at - 1], sorted[at], what);
        break;
    }
    free(sorted);
}

#endif
