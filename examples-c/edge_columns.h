/* Finds an edge list's header, and the columns of its clients and servers. */
#ifndef EDGE_COLUMNS_H
#define EDGE_COLUMNS_H

#include "edge_rows.h"

#define SAY_WHICH "; say which columns hold the client and the server, as in --columns 2,3"
#define NOWHERE SIZE_MAX

typedef struct {
    /* The header's row, or NOWHERE; and the first row of edges. */
    size_t header, first_row;
    /* 1 where each row starts with a name for which the header has no column, as R writes them. */
    size_t shift;
    /* The places in a row of the client and the server. */
    size_t of[2];
} Columns;

/* The plain word for each side, and one that yields to it. */
static const char *const SIDE_WORDS[2][2] = {{"client", "server"}, {"source from src", "target to dst destination"}};
static const char *const ROW_NUMBER_WORDS = "id index idx no number row rowid edge unnamed0 x";
static const char *const ATTRIBUTE_WORDS = "weight w cost value score capacity priority time timestamp note comment";
static const char *const KIND_WORDS = "job task pod user worker person student applicant machine node host slot "
                                      "project school reviewer paper item left right source target from to";

/* Whether a heading is one of the spaced `words`, perhaps as a plural or with "id" or "name" after it. */
static inline bool is_among(const char *heading, const char *words) {
    static const char *const endings[] = {"", "s", "id", "name", "no", "number"};
    for (size_t length; (length = strcspn(words, " ")) > 0; words += length + (words[length] == ' ')) {
        for (size_t ending = 0; ending < LENGTH(endings); ending++) {
            char word[32];
            snprintf(word, sizeof word, "%.*s%s", (int)length, words, endings[ending]);
            if (same_heading(heading, word)) return true;
        }
    }
    return false;
}

static inline size_t count_among(const Rows *rows, size_t row, const char *words) {
    size_t count = 0;
    for (size_t at = 0; at < rows->rows[row].width; at++) count += is_among(cell_at(rows, row, at), words);
    return count;
}

static inline bool names_side(const Rows *rows, size_t row, int side) {
    return count_among(rows, row, SIDE_WORDS[0][side]) + count_among(rows, row, SIDE_WORDS[1][side]) > 0;
}

static inline bool has_numbers(const Rows *rows, size_t row) {
    for (size_t at = 0; at < rows->rows[row].width; at++) {
        if (has_number_at(rows, row, at)) return true;
    }
    return false;
}

/* A row with fewer than two cells that are filled, and no number first. */
static inline bool is_title(const Rows *rows, size_t row) {
    size_t filled = 0;
    for (size_t at = 0; at < rows->rows[row].width; at++) filled += *cell_at(rows, row, at) != '\0';
    return filled < 2 && !has_numbers(rows, row);
}

/* Whether the row is all words, and one of them stands over a column of numbers. */
static inline bool heads_numbers(const Rows *rows, size_t row) {
    if (row + 1 == rows->count || has_numbers(rows, row) || !has_numbers(rows, row + 1)) return false;
    for (size_t at = 0; at < rows->rows[row + 1].width; at++) {
        if (is_of_numbers(rows, row + 1, at)) return true;
    }
    return false;
}

/* The header that pandas gives to columns without names: ",0,1". */
static inline bool numbers_the_columns(const Rows *rows, size_t row) {
    return !*cell_at(rows, row, 0) && same_word(cell_at(rows, row, 1), "0") && same_word(cell_at(rows, row, 2), "1");
}

static inline size_t find_header(const Rows *rows, size_t first) {
    size_t end = rows->count < first + MOST_TITLES ? rows->count : first + MOST_TITLES;
    for (size_t row = first; row < end && !has_number_at(rows, row, 0); row++) {
        if (names_side(rows, row, CLIENT) && names_side(rows, row, SERVER) && !has_numbers(rows, row)) return row;
        if (row == first && count_among(rows, row, "client") == 1 && count_among(rows, row, "server") == 1) return row;
    }
    /* Words above a header are titles only if they are few, or have another shape than the edges. */
    for (size_t row = first; row < end && !has_numbers(rows, row); row++) {
        bool has_only_numbers_below = heads_numbers(rows, row) && is_of_numbers(rows, row + 1, 0) &&
                                      is_of_numbers(rows, row + 1, 1) && rows->count - row > row - first;
        if (row == first ? heads_numbers(rows, row) : has_only_numbers_below) return row;
    }
    if (numbers_the_columns(rows, first)) return first;
    if (has_numbers(rows, first)) return NOWHERE;
    bool is_known = count_among(rows, first, "client server") > 0 || count_among(rows, first, KIND_WORDS) >= 2;
    return is_known || *cell_at(rows, first, 0) == '\0' ? first : NOWHERE;
}

static inline size_t column_of_side(const Rows *rows, size_t header, int side) {
    for (int rank = 0; rank < 2; rank++) {
        size_t found = NOWHERE;
        for (size_t at = 0; at < rows->rows[header].width; at++) {
            if (!is_among(cell_at(rows, header, at), SIDE_WORDS[rank][side])) continue;
            if (found != NOWHERE) {
                fail_at(at_row(rows, header), "both '%.40s' and '%.40s' could be the %s" SAY_WHICH,
                        cell_at(rows, header, found), cell_at(rows, header, at), SIDE_WORDS[0][side]);
            }
            found = at;
        }
        if (found != NOWHERE) return found;
    }
    return NOWHERE;
}

/* A side that the header does not name takes what is left: first of all headings, then of those that are not
 * attributes, then of those that do not number the rows either. */
static inline void read_header(const Rows *rows, Columns *columns) {
    size_t header = columns->header, *of = columns->of, lacking = 0;
    for (int side = CLIENT; side <= SERVER; side++) {
        lacking += (of[side] = column_of_side(rows, header, side)) == NOWHERE;
    }
    for (int sieve = rows->rows[header].width > 2; lacking > 0; sieve++) {
        size_t left[2] = {0, 0}, count = 0;
        if (sieve == 3) fail_at(at_row(rows, header), "the header does not name both 'client' and 'server'" SAY_WHICH);
        for (size_t at = 0; at < rows->rows[header].width; at++) {
            const char *heading = cell_at(rows, header, at);
            if (at == of[CLIENT] || at == of[SERVER] || *heading == '\0') continue;
            if (is_among(heading, "unnamed0") || (sieve >= 1 && is_among(heading, ATTRIBUTE_WORDS))) continue;
            if (sieve == 2 && at == 0 && is_among(heading, ROW_NUMBER_WORDS)) continue;
            if (count++ < 2) left[count - 1] = at;
        }
        if (count != lacking) continue;
        if (of[SERVER] == NOWHERE) of[SERVER] = left[--lacking];
        if (of[CLIENT] == NOWHERE) of[CLIENT] = left[--lacking];
    }
    of[CLIENT] += columns->shift, of[SERVER] += columns->shift;
}

/* `wanted` is two headings or places, such as "job,host" or "2,3". */
static inline void take_wanted(const Rows *rows, Columns *columns, char *wanted) {
    TextFile option = {.path = "--columns", .line = wanted, .separator = ','};
    for (int side = CLIENT; side <= SERVER; side++) {
        const char *heading = next_field(&option);
        uint64_t place;
        if (heading == NULL || (side == SERVER && option.line != NULL)) {
            fail("--columns takes two, as in 2,3 or job,host");
        }
        if (parse_whole(heading, &place) && place - 1 < UINT32_MAX) {
            columns->of[side] = (size_t)place - 1;
            continue;
        }
        if (columns->header == NOWHERE) columns->header = columns->first_row++;
        size_t at = 0, width = rows->rows[columns->header].width;
        while (at < width && !same_heading(cell_at(rows, columns->header, at), heading)) at++;
        if (at == width) fail_at(at_row(rows, columns->header), "the header has no column '%.40s'", heading);
        columns->of[side] = at + columns->shift;
    }
    if (columns->of[CLIENT] == columns->of[SERVER]) fail("--columns names one column twice");
}

/* Sees that the header fits the rows. One with fewer words is R's, or in doubt; one with more may be a title. */
static inline void fit_header(const Rows *rows, Columns *columns, bool may_doubt) {
    const Row *header = &rows->rows[columns->header], *edge = &rows->rows[columns->first_row];
    bool is_spaced = rows->file->separator == ' ';
    if (edge->width == header->width + 1 && header->starts_quoted && edge->starts_quoted) {
        columns->shift = 1;
    } else if (edge->width > header->width || (is_spaced && edge->width < header->width)) {
        bool is_a_title = edge->width == 2 && !names_side(rows, columns->header, SERVER);
        if (may_doubt && !is_a_title) {
            fail_at(at_row(rows, columns->first_row), "this row has %zu fields, and the header %zu" SAY_WHICH,
                    edge->width, header->width);
        }
        columns->header = NOWHERE;
    }
}

static inline Columns find_edge_columns(const Rows *rows, char *wanted) {
    Columns columns = {NOWHERE, 1, 0, {0, 1}};
    while (columns.first_row < rows->count && is_title(rows, columns.first_row)) columns.first_row++;
    if (columns.first_row < rows->count) columns.header = find_header(rows, columns.first_row);
    if (columns.header != NOWHERE) columns.first_row = columns.header + 1;
    size_t first = columns.first_row;
    if (first == rows->count) {
        fail_at(at_row(rows, first - 1), "there are no edges; each needs a client and a server");
    }
    if (columns.header != NOWHERE) {
        fit_header(rows, &columns, wanted == NULL);
    } else if (names_side(rows, 0, CLIENT) && names_side(rows, 0, SERVER) &&
               rows->rows[0].width == rows->rows[first].width) {
        columns.header = 0;
    }

    if (wanted != NULL) take_wanted(rows, &columns, wanted);
    else if (columns.header != NOWHERE) read_header(rows, &columns);
    else if (rows->rows[first].width > 2 && !has_number_at(rows, first, 2) &&
             !(has_number_at(rows, first, 0) && has_number_at(rows, first, 1))) {
        fail_at(at_row(rows, first), "this row has more than two names, and no header tells them apart" SAY_WHICH);
    }
    return columns;
}

#endif
