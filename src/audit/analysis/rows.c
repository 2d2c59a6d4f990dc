#include "audit/analysis/rows.h"

#include "base/hash.h"
#include "model/accuracy.h"

#include <stdio.h>

size_t rt_row_limit(size_t ranks) {
    enum { MOST_INPUTS = 1 << 14, MOST_ROWS = 1024 };
    return RT_MAX(RT_MIN(MOST_INPUTS / ranks, MOST_ROWS), 2 * RT_LEAST_ROWS);
}

void rt_rows_clear(rt_rows *rows) {
    free(rows->members);
    free(rows->data);
    *rows = (rt_rows){.key = rows->key};
}

void rt_row_store_clear(rt_keyed *store) {
    for (size_t i = 0; i < store->count; i++)
        rt_rows_clear(rt_keyed_at(store, i));
    rt_keyed_clear(store);
}

static size_t row_bytes(const rt_rows *rows) {
    return sizeof(rt_row) + rt_call_leaves(&rows->call) * sizeof(double);
}

/* Rounded up to whole words, so that the rows after the members stay aligned when packed. */
static size_t members_bytes(const rt_rows *rows) {
    return RT_CEIL_DIV((size_t)rows->call.ranks, 2) * sizeof(uint64_t);
}

rt_row *rt_row_at(const rt_rows *rows, size_t index) {
    return (rt_row *)(void *)(rows->data + index * row_bytes(rows));
}

static rt_status make_room(rt_rows *rows, size_t more) {
    return RT_RESERVE(rows->data, rows->capacity, (rows->count + more) * row_bytes(rows));
}

static rt_status start(rt_rows *rows, rt_view_set views) {
    const rt_sample_head *root = views.of_rank[views.of_rank[0]->root];
    rows->call = (rt_call){.collective = (rt_collective)root->collective,
                           .format = (rt_format)root->number,
                           .is_complex = root->flags & RT_IS_COMPLEX,
                           .in_place = root->in_place,
                           .ranks = (int)root->ranks,
                           .count = (int)RT_MIN(root->count, INT32_MAX),
                           .root = (int)root->root};
    rows->site = views.of_rank[0]->site_key;
    rows->call.reader = rt_main_reader(&rows->call);
    RT_TRY(RT_NEW(rows->members, views.ranks + 1));
    for (size_t rank = 0; rank < views.ranks; rank++)
        rows->members[rank] = views.of_rank[rank]->world_rank;
    return RT_OK;
}

static rt_status append(rt_rows *rows, rt_view_set views, size_t slot, bool is_extreme) {
    size_t reader = rt_reader_of(views, slot);
    if (reader == views.ranks)
        return RT_OK;
    RT_TRY(make_room(rows, 1));
    rt_row *row = rt_row_at(rows, rows->count++);
    uint64_t key = rt_sample_key(views.of_rank[0]);
    *row =
        (rt_row){is_extreme ? 0 : key, key, views.of_rank[0]->first_slot + slot,
                 views.of_rank[0]->root, rt_from_bits(*rt_result_of(views.of_rank[reader], slot))};
    for (size_t leaf = 0; leaf < rt_call_leaves(&rows->call); leaf++)
        ((double *)(row + 1))[leaf] = rt_from_bits(*rt_input_of(views.of_rank[leaf], slot));
    return RT_OK;
}

/* The replay engine has single and double precision, and a tree needs two ranks. */
static bool can_have_rows(rt_view_set views) {
    const rt_sample_head *first = views.of_rank[0];
    return views.ranks > 1 && rt_number_has_format((rt_number_type)first->number) &&
           !(first->flags & RT_HAS_USER_OP);
}

rt_status rt_keep_rows(rt_keyed *store, rt_view_set views) {
    rt_rows *rows;
    if (!can_have_rows(views))
        return RT_OK;
    RT_TRY(RT_INTERN(rows, store, rt_hash(views.of_rank[0]->site_key, rt_variant_of(views))));
    if (!rows->members)
        RT_TRY(start(rows, views));
    for (size_t slot = 0; slot < views.of_rank[0]->slots && rows->count < rt_row_limit(views.ranks);
         slot++)
        RT_TRY(append(rows, views, slot, false));
    return RT_OK;
}

rt_status rt_keep_extreme_row(rt_keyed *store, rt_view_set views, size_t slot, bool is_zero) {
    rt_rows *rows;
    if (!can_have_rows(views))
        return RT_OK;
    RT_TRY(RT_INTERN(rows, store, rt_hash(views.of_rank[0]->site_key, is_zero)));
    rt_rows_clear(rows);
    RT_TRY(start(rows, views));
    return append(rows, views, slot, true);
}

static int by_order(const void *a, const void *b) {
    const rt_row *x = a;
    const rt_row *y = b;
    return x->order != y->order ? RT_COMPARE(x->order, y->order) : RT_COMPARE(x->slot, y->slot);
}

/* Keeps the first rows of both. One more than the limit stays, since the extreme sum's row may also
 * be among the ordinary ones; rt_rows_finish drops that copy. */
static rt_status add_rows(rt_rows *rows, const rt_rows *more) {
    if (more->count == 0 || (rows->members && row_bytes(rows) != row_bytes(more)))
        return RT_OK;
    if (!rows->members) {
        rows->call = more->call;
        RT_TRY(RT_NEW(rows->members, (size_t)more->call.ranks + 1));
        memcpy(rows->members, more->members, members_bytes(more));
    }
    rows->call.root = RT_MIN(rows->call.root, more->call.root);
    RT_TRY(make_room(rows, more->count));
    memcpy(rt_row_at(rows, rows->count), more->data, more->count * row_bytes(rows));
    qsort(rows->data, rows->count + more->count, row_bytes(rows), by_order);
    rows->count = RT_MIN(rows->count + more->count, rows->most + 1);
    return RT_OK;
}

static rt_status take_rows_of_size(const rt_keyed *store, const rt_row_request *request,
                                   rt_rows *rows) {
    for (size_t i = 0; i < store->count; i++) {
        const rt_rows *kept = rt_keyed_at(store, i);
        if (kept->site == request->site && (uint64_t)kept->call.count == request->count &&
            kept->count > 0 && rt_row_at(kept, 0)->order != 0)
            RT_TRY(add_rows(rows, kept));
    }
    return RT_OK;
}

rt_status rt_take_rows(const rt_keyed *store, const rt_row_request *request, rt_rows *rows) {
    rows->most = request->most;
    if (request->count > 0)
        return take_rows_of_size(store, request, rows);
    const rt_rows *first = rt_keyed_find(store, rt_hash(request->site, request->variant));
    if (first)
        RT_TRY(add_rows(rows, first));
    for (uint64_t is_zero = 0; is_zero < 2; is_zero++) {
        const rt_rows *extreme = rt_keyed_find(store, rt_hash(request->site, is_zero));
        if (extreme && extreme->count > 0 &&
            rt_row_at(extreme, 0)->sample_key == request->sample_key &&
            rt_row_at(extreme, 0)->slot == request->slot)
            return add_rows(rows, extreme);
    }
    return RT_OK;
}

static size_t packed_bytes(const rt_rows *rows) {
    return sizeof *rows + (rows->count ? members_bytes(rows) + rows->count * row_bytes(rows) : 0);
}

rt_status rt_rows_pack(const rt_rows *rows, size_t count, rt_buffer *packed) {
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += packed_bytes(&rows[i]);
    RT_TRY(RT_NEW(packed->memory, bytes));
    packed->bytes = bytes;
    char *end = packed->memory;
    for (const rt_rows *r = rows; r < RT_END(rows, count); r++) {
        end = mempcpy(end, r, sizeof *r);
        if (r->count > 0)
            end = mempcpy(mempcpy(end, r->members, members_bytes(r)), r->data,
                          r->count * row_bytes(r));
    }
    return RT_OK;
}

rt_status rt_rows_merge(rt_rows *rows, size_t count, const char *packed) {
    for (size_t i = 0; i < count; i++) {
        rt_rows more;
        memcpy(&more, packed, sizeof more);
        more.members = (void *)(packed + sizeof more);
        more.data = (char *)more.members + members_bytes(&more);
        RT_TRY(add_rows(&rows[i], &more));
        packed += packed_bytes(&more);
    }
    return RT_OK;
}

void rt_rows_finish(rt_rows *rows) {
    if (rows->count == 0)
        return;
    const rt_row *extreme = rt_row_at(rows, 0);
    for (size_t i = 1; i < rows->count; i++)
        if (rt_row_at(rows, i)->sample_key == extreme->sample_key &&
            rt_row_at(rows, i)->slot == extreme->slot)
            memmove(rt_row_at(rows, i), rt_row_at(rows, i + 1),
                    (--rows->count - i) * row_bytes(rows));
    rows->count = RT_MIN(rows->count, rows->most);
}

/* A row is one string, which takes a third of the memory of an array and can hold a NaN. */
rt_status rt_save_rows(const rt_rows *rows, rt_texts *lines, rt_numbers *elements) {
    enum { LONGEST_NUMBER = 26 };
    size_t leaves = rt_call_leaves(&rows->call);
    RT_OWNED char *line = NULL;
    RT_TRY(RT_NEW(line, leaves * LONGEST_NUMBER));
    for (size_t row = 0; row < rows->count; row++) {
        char *end = line;
        for (size_t leaf = 0; leaf < leaves; leaf++)
            end += snprintf(end, LONGEST_NUMBER, "%s%.17g", leaf ? " " : "",
                            rt_row_inputs(rt_row_at(rows, row))[leaf]);
        rt_add_text(lines, line);
        rt_add_number(elements, (double)rt_row_element(rows, row));
    }
    return RT_OK;
}
