/* For Windows, where the C library may have no UTF-8 locale: the calls on characters that word_count makes, as far as
 * it uses them. A wchar_t has 16 bits there, so a character past U+FFFF is read as no letter. */
#ifndef WINDOWS_TEXT_H
#define WINDOWS_TEXT_H

#include <wchar.h>
#include <wctype.h>
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

typedef struct {
    char bytes[4];
    int count;
} Utf8State;

/* Takes one byte, and answers as mbrtowc does. */
static inline size_t decode_utf8(wchar_t *character, char byte, Utf8State *state) {
    state->bytes[state->count++] = byte;
    unsigned char first = (unsigned char)state->bytes[0];
    int length = first < 0xc0 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
    if (state->count > 1 && (byte & 0xc0) != 0x80) return (size_t)-1;
    if (state->count < length) return (size_t)-2;
    state->count = 0;
    wchar_t units[2];
    int count = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, state->bytes, length, units, 2);
    if (count == 0) return (size_t)-1;
    *character = count == 1 ? units[0] : L' ';
    return *character != L'\0';
}

static inline size_t encode_utf8(char *bytes, wchar_t character) {
    return (size_t)WideCharToMultiByte(CP_UTF8, 0, &character, 1, bytes, 3, NULL, NULL);
}

static inline wchar_t lower_case(wchar_t character) {
    CharLowerBuffW(&character, 1);
    return character;
}

#undef iswalnum
#define iswalnum IsCharAlphaNumericW
#define towlower lower_case
#define mbstate_t Utf8State
#define mbsinit(state) ((state)->count == 0)
#define mbrtowc(character, byte, one, state) decode_utf8(character, *(byte), state)
#define wcrtomb(bytes, character, state) encode_utf8(bytes, character)

#endif
