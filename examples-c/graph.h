/* The edges of a bipartite graph, and what the readers of its two formats share. */
#ifndef GRAPH_H
#define GRAPH_H

#include "names.h"
#include "text_file.h"

enum { CLIENT, SERVER };

/* Each is the file's own number, or else that of its name. */
typedef struct {
    uint64_t client, server;
} Edge;

typedef struct {
    Edge *edges;
    size_t count;
    /* Of the clients and of the servers; none where they are numbers. They point into the file. */
    Names names[2];
    TextFile file;
} Graph;

static inline void add_edge(Graph *graph, uint64_t client, uint64_t server) {
    graph->edges = with_one_more(graph->edges, graph->count, sizeof *graph->edges);
    graph->edges[graph->count++] = (Edge){client, server};
}

static inline void free_graph(Graph *graph) {
    free(graph->edges);
    free_names(&graph->names[CLIENT]);
    free_names(&graph->names[SERVER]);
    close_text(&graph->file);
}

/* A spreadsheet may put a comment in quotes. But "#7" is a name, and #REF! an error. */
static inline bool is_comment(const char *line) {
    const char *mark = line + strspn(line, " \t\"");
    if (mark > line && mark[-1] == '"' && *mark != '\0' && isalnum((unsigned char)mark[1])) return false;
    return *mark == '%' || (*mark == '#' && !is_spreadsheet_error(mark));
}

static inline bool next_data_line(TextFile *file) {
    while (next_line(file)) {
        if (!is_comment(file->line)) return true;
    }
    return false;
}

#endif
