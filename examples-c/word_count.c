/* Prints the commonest words of some UTF-8 text.
 *
 *     word_count [FILE...]
 *
 * With no file it reads standard input. A word is a run of letters and digits, with any apostrophes inside it, and
 * letter case does not count. Text is not normalised: a letter with a combining accent differs from its one-character
 * form. The table's keys are pointers to strings that this program owns, so it brings its own hash and equality, and
 * one find-or-insert counts a word.
 */
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <wchar.h>
#include <wctype.h>

#include "matchpool.h"
#ifdef _WIN32
#include "windows_text.h"
#endif

enum { SHOWN = 10 };

typedef struct {
    char *word;
    uint64_t count;
} Tally;

/* The word that is being read. */
typedef struct {
    char *text;
    size_t length, room;
} Word;

static void *allocated(void *memory) {
    if (memory == NULL) {
        fprintf(stderr, "word_count: out of memory\n");
        exit(1);
    }
    return memory;
}

/* A key is a `char *`. Ours come from variables and the table aligns its own, so a plain cast is safe. */
static const char *text_of(const void *key) { return *(char *const *)key; }

static uint64_t hash_word(const void *key, void *context) {
    uint64_t hash = *(const uint64_t *)context;
    for (const char *at = text_of(key); *at != '\0'; at++) hash = (hash ^ (unsigned char)*at) * 0x100000001b3u;
    return hash;
}

static bool same_word(const void *left, const void *right, void *context) {
    (void)context;
    return strcmp(text_of(left), text_of(right)) == 0;
}

static void append(Word *word, wint_t character) {
    if (word->length + MB_LEN_MAX + 1 > word->room) {
        word->room = 2 * word->length + MB_LEN_MAX + 1;
        word->text = allocated(realloc(word->text, word->room));
    }
    word->length += wcrtomb(word->text + word->length, (wchar_t)character, NULL);
}

/* Counts the word, if there is one, and starts the next. Gives the cause of a failure, or NULL. */
static const char *end_word(matchpool_table *counts, Word *word) {
    while (word->length > 0 && word->text[word->length - 1] == '\'') word->length--;
    if (word->length == 0) return NULL;
    word->text[word->length] = '\0';
    word->length = 0;

    void *count;
    matchpool_status status = matchpool_table_find_or_insert(counts, &word->text, &count);
    if (status < 0) return matchpool_table_message(counts);
    ++*(uint64_t *)count;
    if (status == MATCHPOOL_OK) *word = (Word){NULL, 0, 0}; /* A new key: the table points to this text from now on. */
    return NULL;
}

static const char *take_character(matchpool_table *counts, Word *word, wint_t character) {
    bool is_apostrophe = character == L'\'' || character == 0x2019;
    bool is_accent = character >= 0x300 && character < 0x370;
    if (iswalnum(character) || (is_accent && word->length > 0)) {
        append(word, towlower(character));
    } else if (is_apostrophe && word->length > 0) {
        append(word, L'\'');
    } else {
        return end_word(counts, word); /* Line ends of any kind and a byte-order mark only part words. */
    }
    return NULL;
}

static bool count_file(matchpool_table *counts, FILE *file, const char *name) {
    static const char not_utf8[] = "this is not UTF-8 text; save the file as UTF-8";
    Word word = {NULL, 0, 0};
    mbstate_t decoder;
    memset(&decoder, 0, sizeof decoder);
    const char *fault = NULL;
    uint64_t line = 1;
    for (int byte, before = 0; fault == NULL && (byte = getc(file)) != EOF; before = byte) {
        char unit = (char)byte;
        wchar_t character;
        size_t taken = mbrtowc(&character, &unit, 1, &decoder);
        if (taken == (size_t)-2) continue; /* The character has more bytes. */
        fault = taken == 1 ? take_character(counts, &word, (wint_t)character) : not_utf8;
        if (fault == NULL && (byte == '\r' || (byte == '\n' && before != '\r'))) line++;
    }
    if (fault == NULL && ferror(file)) fault = strerror(errno);
    if (fault == NULL) fault = mbsinit(&decoder) ? end_word(counts, &word) : not_utf8;
    if (fault != NULL) fprintf(stderr, "word_count: %s: line %" PRIu64 ": %s\n", name, line, fault);
    free(word.text);
    return fault == NULL;
}

static bool count_path(matchpool_table *counts, const char *path) {
    FILE *file = fopen(path, "rb");
    if (file == NULL) {
        fprintf(stderr, "word_count: %s: %s\n", path, strerror(errno));
        return false;
    }
    bool is_counted = count_file(counts, file, path);
    fclose(file);
    return is_counted;
}

static int commonest_first(const void *left, const void *right) {
    const Tally *first = left, *second = right;
    if (first->count != second->count) return first->count > second->count ? -1 : 1;
    return strcmp(first->word, second->word);
}

static void report(const matchpool_table *counts) {
    Tally *tallies = allocated(calloc(matchpool_table_len(counts) + 1, sizeof *tallies));
    size_t different = 0, cursor = 0;
    uint64_t total = 0;
    while (matchpool_table_next(counts, &cursor, &tallies[different].word, &tallies[different].count) == MATCHPOOL_OK) {
        total += tallies[different++].count;
    }
    qsort(tallies, different, sizeof *tallies, commonest_first);
    printf("%" PRIu64 " words, %zu different\n", total, different);
    for (size_t rank = 0; rank < different && rank < SHOWN; rank++) {
        printf("%7" PRIu64 " %s\n", tallies[rank].count, tallies[rank].word);
    }
    free(tallies);
}

int main(int argc, char **argv) {
#ifndef _WIN32
    if (setlocale(LC_CTYPE, "C.UTF-8") == NULL && setlocale(LC_CTYPE, "en_US.UTF-8") == NULL) {
        fprintf(stderr, "word_count: this system has no UTF-8 locale\n");
        return 1;
    }
#endif

    uint64_t seed = (uint64_t)time(NULL);
    matchpool_table *counts;
    matchpool_status status = matchpool_table_new(sizeof(char *), sizeof(uint64_t), 0, seed, &counts);
    if (status == MATCHPOOL_OK) status = matchpool_table_set_hash(counts, hash_word, same_word, &seed);
    if (status != MATCHPOOL_OK) {
        fprintf(stderr, "word_count: %s\n", matchpool_status_text(status));
        return 1;
    }

    bool is_counted = argc > 1 || count_file(counts, stdin, "standard input");
    for (int at = 1; at < argc && is_counted; at++) is_counted = count_path(counts, argv[at]);
    if (is_counted) report(counts);

    char *word;
    for (size_t cursor = 0; matchpool_table_next(counts, &cursor, &word, NULL) == MATCHPOOL_OK;) free(word);
    matchpool_table_free(counts);
    return is_counted ? 0 : 1;
}
