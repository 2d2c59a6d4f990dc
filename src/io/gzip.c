/* Unpacks gzip files, which may be several members joined end to end. It unpacks twice: first to
 * measure the result, and then to keep it. */
#include "io/file.h"

#define ZLIB_CONST
#include <string.h>
#include <zlib.h>

enum {
    GZIP_HEADER = 16,      /* added to zlib's window bits, it asks for gzip's format */
    RESERVED_FLAGS = 0xe0, /* these bits of a header's fourth byte are always zero */
    PIECE_BYTES = 1 << 16,
};

static bool starts_member(const unsigned char *at, size_t size) {
    return size >= 4 && at[0] == 0x1f && at[1] == 0x8b && at[2] == Z_DEFLATED &&
           !(at[3] & RESERVED_FLAGS);
}

bool rt_is_gzip(const rt_bytes *bytes) {
    return starts_member((const unsigned char *)bytes->data, bytes->size);
}

/* Adds the number of unpacked bytes to *size. It stores the bytes too, unless `out` is NULL. */
static rt_status inflate_members(z_stream *stream, size_t limit, char *out, size_t *size) {
    unsigned char piece[PIECE_BYTES];
    const unsigned char *start = stream->next_in;
    for (int code = Z_OK; code != Z_STREAM_END;) {
        stream->next_out = piece;
        stream->avail_out = sizeof piece;
        code = inflate(stream, Z_NO_FLUSH);
        RT_REQUIRE(code != Z_BUF_ERROR, "its gzip data is cut short");
        RT_REQUIRE(code == Z_OK || code == Z_STREAM_END,
                   "its gzip data is corrupt near byte %td: %s", stream->next_in - start,
                   stream->msg ? stream->msg : zError(code));
        size_t made = sizeof piece - stream->avail_out;
        RT_REQUIRE(made <= limit - *size, "unpacks to more than the limit of %g GiB",
                   (double)limit / (1 << 30));
        if (out)
            memcpy(out + *size, piece, made);
        *size += made;
        if (code == Z_STREAM_END && starts_member(stream->next_in, stream->avail_in))
            code = inflateReset(stream);
    }
    /* Tapes pad a file with zeros. */
    for (size_t i = 0; i < stream->avail_in; i++)
        RT_REQUIRE(stream->next_in[i] == 0, "other data follows its gzip data, at byte %td",
                   stream->next_in + i - start);
    return RT_OK;
}

static rt_status inflate_all(const rt_bytes *bytes, size_t limit, char *out, size_t *size) {
    z_stream stream = {.next_in = (const unsigned char *)bytes->data,
                       .avail_in = (uInt)bytes->size};
    if (inflateInit2(&stream, MAX_WBITS + GZIP_HEADER) != Z_OK)
        return RT_FAIL(RT_FAILURE, "out of memory");
    *size = 0;
    rt_status status = inflate_members(&stream, limit, out, size);
    inflateEnd(&stream);
    return status;
}

rt_status rt_unpack_gzip(rt_bytes *bytes, size_t limit) {
    size_t size;
    RT_OWNED char *unpacked = NULL;
    RT_TRY(inflate_all(bytes, limit, NULL, &size));
    RT_TRY(RT_NEW(unpacked, size + 1));
    RT_TRY(inflate_all(bytes, size, unpacked, &size));
    rt_bytes_clear(bytes);
    *bytes = (rt_bytes){RT_TAKE(unpacked), size};
    return RT_OK;
}
