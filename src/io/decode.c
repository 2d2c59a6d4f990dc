/* Turns text as editors and spreadsheets save it into plain UTF-8. */
#include "io/file.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

static bool starts_with(const rt_bytes *bytes, const char *mark, size_t length) {
    return bytes->size >= length && memcmp(bytes->data, mark, length) == 0;
}

/* iconv's name for the encoding if it is UTF-16 or UTF-32, and else NULL. The signs are a
 * byte-order mark, or the zero bytes that ASCII characters have in UTF-16. */
static const char *wide_encoding(const rt_bytes *bytes) {
    const char *data = bytes->data;
    bool even = bytes->size >= 4 && bytes->size % 2 == 0;
    if (starts_with(bytes, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(bytes, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    if (starts_with(bytes, "\xff\xfe", 2) || (even && data[0] && !data[1] && data[2] && !data[3]))
        return "UTF-16LE";
    if (starts_with(bytes, "\xfe\xff", 2) || (even && !data[0] && data[1] && !data[2] && data[3]))
        return "UTF-16BE";
    return NULL;
}

static rt_status convert(const char *encoding, rt_bytes *bytes) {
    size_t room = bytes->size / 2 * 3;
    RT_OWNED char *converted = NULL;
    RT_TRY(RT_NEW(converted, room + 1));
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return RT_FAIL(RT_FAILURE, "this system cannot convert %s text", encoding);
    char *in = bytes->data;
    char *out = converted;
    size_t left = bytes->size;
    iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    RT_REQUIRE(left == 0, "is not valid %s text at byte %td", encoding, in - bytes->data);
    free(bytes->data);
    bytes->size = (size_t)(out - converted);
    bytes->data = RT_TAKE(converted);
    return RT_OK;
}

/* Each `to` is one byte or none, so the text can be rewritten in place. */
static const struct replacement {
    const char *from, *to;
} replacements[] = {
    {"\r\n", "\n"},        /* Windows line end */
    {"\r", "\n"},          /* old Mac line end */
    {"\xef\xbb\xbf", ""},  /* byte-order mark */
    {"\xe2\x80\x8b", ""},  /* zero-width space */
    {"\x1a", ""},          /* DOS end of file */
    {"\xc2\xa0", " "},     /* no-break space */
    {"\xe2\x80\xaf", " "}, /* narrow no-break space */
    {"\xe2\x88\x92", "-"}, /* minus sign */
};

static const struct replacement *replacement_at(const char *text) {
    if (*text >= ' ' && *text <= '~')
        return NULL;
    for (size_t i = 0; i < RT_LENGTH(replacements); i++)
        if (strncmp(text, replacements[i].from, strlen(replacements[i].from)) == 0)
            return &replacements[i];
    return NULL;
}

/* A no-break space in "1 234,5" separates thousands, and must not come to separate cells. */
static bool groups_digits(const char *before, const char *start, const struct replacement *r,
                          const char *after) {
    return *r->to == ' ' && before > start && before[-1] >= '0' && before[-1] <= '9' &&
           strspn(after, "0123456789") == 3;
}

rt_status rt_decode_text(rt_bytes *bytes) {
    const char *encoding = wide_encoding(bytes);
    if (encoding)
        RT_TRY(convert(encoding, bytes));
    RT_REQUIRE(strlen(bytes->data) == bytes->size, "is not text: byte %zu is zero",
               strlen(bytes->data));
    char *out = bytes->data;
    for (const char *in = bytes->data; *in;) {
        const struct replacement *replacement = replacement_at(in);
        if (!replacement ||
            groups_digits(out, bytes->data, replacement, in + strlen(replacement->from))) {
            *out++ = *in++;
            continue;
        }
        in += strlen(replacement->from);
        if (*replacement->to)
            *out++ = *replacement->to;
    }
    *out = '\0';
    bytes->size = (size_t)(out - bytes->data);
    return RT_OK;
}
