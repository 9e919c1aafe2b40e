/* Reads a graph from a list of edges, whose ids are numbers or names. */
#ifndef EDGE_LIST_H
#define EDGE_LIST_H

#include "edge_columns.h"
#include "look_alikes.h"

typedef struct {
    /* The two columns to read, or NULL to find them. */
    char *columns;
    /* Takes every id as a name, just as it is written. */
    bool all_names;
} EdgeListOptions;

/* Else a list of neighbours, or a matrix without its banner, would pass for another graph. */
static inline void check_width(const Rows *rows, const Columns *columns, size_t row) {
    size_t width = rows->rows[row].width;
    if (columns->header == NOWHERE) {
        size_t first = rows->rows[columns->first_row].width;
        if (width != first) fail_at(at_row(rows, row), "this edge has %zu fields, and the first had %zu", width, first);
    } else {
        size_t most = rows->rows[columns->header].width + columns->shift;
        if (width > most || (width < most && rows->file->separator == ' ')) {
            fail_at(at_row(rows, row), "this row has %zu fields, and the header %zu", width, most);
        }
    }
}

static inline uint64_t read_number(const TextFile *file, const char *cell, const char *what) {
    uint64_t number;
    if (!parse_whole(name_field(file, cell, what), &number)) {
        fail_at(file, "%s is '%.40s', not a plain whole number; --names takes every id as a name", what, cell);
    }
    return number;
}

/* What R, pandas and databases write for a missing value, and what a sheet has below its rows or above more. */
static inline void doubt_name(const TextFile *file, const char *cell, const char *what) {
    static const char *const words[] = {"NA", "N/A", "NaN", "NULL", "None", "Total", "Grand Total", "client", "server"};
    for (size_t at = 0; at < LENGTH(words); at++) {
        if (same_word(cell, words[at])) fail_at(file, "%s is '%s'; if that is a name, give --names", what, cell);
    }
}

/* Nothing tells a header of unknown words from an edge between two names that come nowhere else. */
static inline void note_doubtful_first_edge(const Rows *rows, size_t row, const Graph *graph) {
    if (graph->names[CLIENT].count == 0 || graph->names[SERVER].count == 0) return;
    for (size_t at = 1; at < graph->count; at++) {
        if (graph->edges[at].client == 0 || graph->edges[at].server == 0) return;
    }
    fprintf(stderr, EXAMPLE ": %s: line %zu is taken as an edge; if it is a header, give its words to --columns\n",
            rows->file->path, rows->rows[row].line_number);
}

/* pandas and R number the rows even where they write no header, which looks just like edges with whole weights. */
static inline void note_numbered_rows(const Rows *rows, size_t first_row) {
    uint64_t start, number;
    if (rows->count - first_row < 2 || !parse_whole(cell_at(rows, first_row, 0), &start) || start > 1) return;
    for (size_t row = first_row; row < rows->count; row++) {
        if (!parse_whole(cell_at(rows, row, 0), &number) || number != start + (row - first_row)) return;
        const char *third = cell_at(rows, row, 2);
        if (*third == '\0' || (has_number_at(rows, row, 2) && !parse_whole(third, &number))) return;
    }
    fprintf(stderr, EXAMPLE ": %s: column 1 is taken as the client; if it numbers the rows, give --columns 2,3\n",
            rows->file->path);
}

/* Starts at the first line that is no comment. `comment` stands at the last one before that, if any. */
static inline void read_edge_list(TextFile *file, TextFile comment, EdgeListOptions options, Graph *graph) {
    static const char *const what[] = {"the client", "the server"};
    Rows rows = read_rows(file, comment);
    Columns columns = find_edge_columns(&rows, options.columns);
    if (columns.header == NOWHERE && options.columns == NULL) note_numbered_rows(&rows, columns.first_row);
    bool has_numbers[2];
    for (int side = CLIENT; side <= SERVER; side++) {
        has_numbers[side] = !options.all_names && is_of_numbers(&rows, columns.first_row, columns.of[side]);
    }
    bool starts_with_names = !has_numbers[columns.of[SERVER] == 0] && columns.of[CLIENT] * columns.of[SERVER] == 0;
    size_t heading_line = columns.header == NOWHERE ? 0 : rows.rows[columns.header].line_number;
    if (starts_with_names && rows.doubtful_comment > heading_line) {
        file->line_number = rows.doubtful_comment;
        fail_at(file, "if this is a comment, put a space after its mark; if it starts with a name, put that in quotes");
    }
    for (size_t row = columns.first_row; row < rows.count; row++) {
        uint64_t ids[2];
        at_row(&rows, row);
        for (int side = CLIENT; side <= SERVER; side++) {
            const char *cell = name_field(file, cell_at(&rows, row, columns.of[side]), what[side]);
            if (!has_numbers[side] && !options.all_names) doubt_name(file, cell, what[side]);
            ids[side] = has_numbers[side] ? read_number(file, cell, what[side]) : number_of(&graph->names[side], cell);
        }
        check_width(&rows, &columns, row);
        add_edge(graph, ids[CLIENT], ids[SERVER]);
    }
    if (columns.header == NOWHERE && !has_number_at(&rows, columns.first_row, 0)) {
        note_doubtful_first_edge(&rows, columns.first_row, graph);
    }
    if (!options.all_names) {
        note_look_alikes(&graph->names[CLIENT], file->path, "clients");
        note_look_alikes(&graph->names[SERVER], file->path, "servers");
    }
    free(rows.cells);
    free(rows.rows);
}

#endif
