/* Reads lines and fields from a text file as people save it: in UTF-8 or marked UTF-16, with any line ends, blank
 * lines, padding and quotes. A fault stops the program with the line's number and the cause. */
#ifndef TEXT_FILE_H
#define TEXT_FILE_H

#include <ctype.h>
#include <errno.h>

#include "example.h"

/* How many lines may come before a header. */
enum { MOST_TITLES = 32 };

typedef struct {
    const char *path;
    char *text, *unread, *end;
    /* What is left of the current line; NULL after its last field. */
    char *line;
    /* Where the current line began. It runs on for as long as a quote is open. */
    size_t line_number, lines_read;
    /* What parts fields. A space stands for any run of spaces and tabs. */
    char separator;
    /* Whether the latest field stood in quotes. */
    bool was_quoted;
} TextFile;

FAILS_LIKE_PRINTF(2) static inline void fail_at(const TextFile *file, const char *format, ...) {
    char cause[320];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    fail("%s: line %zu: %s", file->path, file->line_number > 0 ? file->line_number : 1, cause);
}

static inline unsigned char *put_utf8(unsigned char *to, uint32_t code) {
    static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *to++ = (unsigned char)(leads[more] | code >> 6 * more);
    while (more-- > 0) *to++ = (unsigned char)(0x80 | (code >> 6 * more & 0x3f));
    return to;
}

static inline void recode_utf16(TextFile *file, bool is_big_endian) {
    const unsigned char *from = (unsigned char *)file->text + 2, *end = (unsigned char *)file->end;
    unsigned char *text = resized(NULL, (size_t)(end - from), 2), *to = text;
    for (; end - from >= 2; from += 2) {
        uint32_t code = (uint32_t)from[!is_big_endian] << 8 | from[is_big_endian];
        if (code >> 10 == 0x36 && end - from >= 4) { /* The first of a surrogate pair. */
            from += 2;
            code = 0x10000 + ((code & 0x3ff) << 10 | (from[!is_big_endian] & 3u) << 8 | from[is_big_endian]);
        }
        to = put_utf8(to, code);
    }
    if (from != end) *to++ = '\0'; /* Half a unit, which next_line will refuse. */
    free(file->text);
    file->text = file->unread = (char *)text;
    file->end = (char *)to;
}

static inline TextFile open_text(const char *path) {
    FILE *stream = fopen(path, "rb");
    if (stream == NULL) fail("%s: %s", path, strerror(errno));
    char *text = NULL;
    size_t size = 0;
    for (size_t room = 0; size == room;) {
        room = 2 * room + 4096;
        text = resized(text, room, 1);
        size += fread(text + size, 1, room - size, stream);
    }
    if (ferror(stream)) fail("%s: %s", path, strerror(errno));
    fclose(stream);

    TextFile file = {.path = path, .text = text, .unread = text, .end = text + size, .separator = ' '};
    if (size >= 2 && (memcmp(text, "\xff\xfe", 2) == 0 || memcmp(text, "\xfe\xff", 2) == 0)) {
        recode_utf16(&file, *text == '\xfe');
    }
    *file.end = '\0';
    return file;
}

static inline void close_text(TextFile *file) { free(file->text); }

/* Cuts off the next line, with its no-break spaces made plain, and without marks of byte order or of no width. */
static inline char *take_line(TextFile *file) {
    char *line = file->unread, *end = line + strcspn(line, "\r\n"), *to = line;
    file->lines_read++;
    if (*end == '\0' && end != file->end) {
        file->line_number = file->lines_read;
        fail_at(file, "this is not plain text; unpack it, or save it as UTF-8");
    }
    file->unread = end + (*end != '\0') + (*end == '\r' && end[1] == '\n');
    for (const char *from = line; from < end;) {
        if (strncmp(from, "\xef\xbb\xbf", 3) == 0 || strncmp(from, "\xe2\x80\x8b", 3) == 0) from += 3;
        else if (strncmp(from, "\xc2\xa0", 2) == 0) *to++ = ' ', from += 2;
        else *to++ = *from++;
    }
    *to = '\0';
    return line;
}

/* Moves to the next line that has more than separators, and says whether there is one. */
static inline bool next_line(TextFile *file) {
    while (file->unread < file->end) {
        char *line = take_line(file);
        file->line_number = file->lines_read;
        file->line = line + strspn(line, " ");
        if (line[strspn(line, " \t,;\"\x1a")] != '\0') return true;
    }
    return false;
}

/* The first comma, semicolon or tab of the current line that is outside quotes; a tab if there is none. */
static inline char first_separator(const TextFile *file) {
    const char *at = file->line;
    if (*at == '"') {
        do {
            const char *closing = strchr(at + 1, '"');
            if (closing == NULL && at < file->unread) closing = strchr(file->unread, '"');
            if (closing == NULL) return '\t';
            at = closing + 1;
        } while (*at == '"');
    }
    at += strcspn(at, ",;\t\r\n");
    return *at == ',' || *at == ';' ? *at : '\t';
}

/* Copies a field from after its opening quote, through any line breaks, and gives the place after its closing one. */
static inline char *copy_quoted(TextFile *file, char *from, char **to) {
    while (*from != '"' || *++from == '"') {
        if (*from != '\0') {
            *(*to)++ = *from++;
        } else {
            if (file->unread == file->end) fail_at(file, "a quote is not closed");
            *(*to)++ = '\n';
            from = take_line(file);
        }
    }
    return from;
}

/* The next field of the current line, without padding or quotes; NULL after the last. */
static inline char *next_field(TextFile *file) {
    if (file->line == NULL) return NULL;
    const char *padding = file->separator == '\t' ? " " : " \t";
    const char ends[] = {file->separator, file->separator == ' ' ? '\t' : '\0', '\0'};
    char *field = file->line + strspn(file->line, padding), *from = field, *to = field;
    if (file->separator == ' ' && *field == '\0') return file->line = NULL;
    if ((file->was_quoted = *field == '"')) {
        from = copy_quoted(file, field + 1, &to);
        /* Else two stray quotes would swallow the lines between them. */
        if (strcspn(from, ends) > strspn(from, padding)) fail_at(file, "a quote is not closed at the end of its field");
        from += strcspn(from, ends);
    } else {
        to = from += strcspn(from, ends);
    }
    file->line = *from == '\0' ? NULL : from + 1;
    while (to > field && strchr(" \t\n", to[-1]) != NULL) to--;
    *to = '\0';
    return field + strspn(field, " \t\n");
}

/* Such as #REF!, #NAME? or #N/A. */
static inline bool is_spreadsheet_error(const char *text) {
    if (*text != '#') return false;
    size_t letters = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "#N/A", 4) == 0 || (letters > 0 && (text[1 + letters] == '!' || text[1 + letters] == '?'));
}

static inline bool same_word(const char *left, const char *right) {
    while (*left != '\0' && tolower((unsigned char)*left) == tolower((unsigned char)*right)) left++, right++;
    return *left == '\0' && *right == '\0';
}

/* Whether two headings differ only in case, spaces and punctuation, as "Creation Time" and "creation_time" do. */
static inline bool same_heading(const char *left, const char *right) {
    for (;; left++, right++) {
        left += strspn(left, " \n_-.:*"), right += strspn(right, " \n_-.:*");
        if (tolower((unsigned char)*left) != tolower((unsigned char)*right)) return false;
        if (*left == '\0') return true;
    }
}

/* Takes 12, +12, 12.0 and 1.2e+01, but not 12.000, which some write for twelve thousand. */
static inline bool parse_whole(const char *text, uint64_t *value) {
    if (text == NULL || !isdigit((unsigned char)text[*text == '+'])) return false;
    char *rest;
    if (strpbrk(text, "eE") != NULL && strpbrk(text, "xX") == NULL) {
        double real = strtod(text, &rest);
        *value = real < 0x1p53 ? (uint64_t)real : 0;
        return *rest == '\0' && (double)*value == real;
    }
    errno = 0;
    *value = strtoull(text, &rest, 10);
    bool has_zeros = (*rest == '.' || *rest == ',') && (strcmp(rest + 1, "0") == 0 || strcmp(rest + 1, "00") == 0);
    return errno == 0 && (*rest == '\0' || has_zeros);
}

static inline const char *name_field(const TextFile *file, const char *field, const char *what) {
    if (field == NULL || *field == '\0') fail_at(file, "%s is missing", what);
    if (is_spreadsheet_error(field)) fail_at(file, "%s is '%.40s', a spreadsheet's error", what, field);
    return field;
}

static inline uint64_t whole_field(const TextFile *file, const char *field, const char *what) {
    uint64_t value;
    if (!parse_whole(name_field(file, field, what), &value)) {
        fail_at(file, "%s is '%.40s', not a plain whole number", what, field);
    }
    return value;
}

#endif
