#include "cli/inputs.h"

#include "document/tree_source.h"
#include "report/terminal.h"
#include "table/read.h"

void cli_inputs_clear(cli_inputs *inputs) {
    rt_inputs_free(inputs->inputs);
    rt_tree_free(inputs->local);
}

static rt_status choose_type(const char *name, bool complex_allowed, rt_format *format,
                             bool *is_complex) {
    /* The real types are in the order of rt_format, and then the complex ones are. */
    const char *names[] = {[RT_FORMAT_COUNT + RT_F64] = "complex-f64",
                           [RT_FORMAT_COUNT + RT_F32] = "complex-f32"};
    for (int real = 0; real < RT_FORMAT_COUNT; real++)
        names[real] = rt_format_name((rt_format)real);
    int index;
    RT_TRY(rt_choose("type", name, names, complex_allowed ? RT_LENGTH(names) : RT_FORMAT_COUNT,
                     &index));
    *format = (rt_format)(index % RT_FORMAT_COUNT);
    *is_complex = index >= RT_FORMAT_COUNT;
    return RT_OK;
}

typedef enum wanted_shape { MATRIX, ROWS_OR_VECTOR, VECTOR } wanted_shape;

static rt_status read_table(cli_job *job, const char *path, size_t columns, wanted_shape shape,
                            rt_table *table) {
    static const char *const marks[] = {"point", "comma"};
    const cli_options *flags = &job->options;
    rt_table_options options = {.skip_rows = flags->skip_rows,
                                .skip_columns = flags->skip_columns,
                                .raw = flags->raw != NULL,
                                .expected_columns = columns,
                                .may_be_vector = shape != MATRIX,
                                .takes_any_shape = shape == VECTOR && columns == 0,
                                .column = flags->column};
    bool is_complex;
    int mark;
    if (flags->raw)
        RT_TRY_AT("--raw", choose_type(flags->raw, false, &options.raw_format, &is_complex));
    if (flags->decimal) {
        RT_TRY(rt_choose("decimal mark", flags->decimal, marks, RT_LENGTH(marks), &mark));
        options.decimal = mark ? RT_DECIMAL_COMMA : RT_DECIMAL_POINT;
    }
    RT_TRY(rt_table_read(path, &options, table));
    if (table->note.text[0])
        rt_note(job->document, "%s: %s.", rt_input_name(path), table->note.text);
    if (table->warning.text[0]) {
        rt_note(job->document, "%s: %s.", rt_input_name(path), table->warning.text);
        rt_print_message(
            "roundtree",
            rt_phrase_of("warning: %.200s: %s", rt_input_name(path), table->warning.text).text);
    }
    return RT_OK;
}

rt_status cli_read_table(cli_job *job, const char *path, size_t columns, rt_table *table) {
    return read_table(job, path, columns, MATRIX, table);
}

void cli_note_conversion(cli_job *job, const char *path, const rt_table *table, rt_format format) {
    size_t zeros = 0;
    size_t infinities = 0;
    for (size_t i = 0; format != RT_F64 && i < table->rows * table->columns; i++) {
        double rounded = rt_round(format, table->values[i]);
        zeros += rounded == 0 && table->values[i] != 0;
        infinities += isinf(rounded) && isfinite(table->values[i]);
    }
    if (zeros + infinities > 0)
        rt_note(job->document,
                "%s: out of %s's range, %zu of its numbers became zero and %zu infinite.",
                rt_input_name(path), rt_format_name(format), zeros, infinities);
}

static rt_status wrong_shape(const char *path, const rt_table *table, const char *needed) {
    return RT_FAIL(RT_BAD_INPUT, "%s: has %zu row%s of %zu column%s%s, but needs %s%s",
                   rt_input_name(path), table->rows, rt_plural(table->rows), table->columns,
                   rt_plural(table->columns), table->had_index ? " beside its index" : "", needed,
                   rt_advise_on_commas(table));
}

void cli_transpose_vector(rt_table *table) {
    size_t rows = table->rows;
    table->rows = table->columns;
    table->columns = rows;
}

rt_status cli_read_vector(cli_job *job, const char *path, size_t length, rt_table *table) {
    RT_TRY(read_table(job, path, length, VECTOR, table));
    if (table->columns == 1)
        cli_transpose_vector(table);
    if (table->rows != 1)
        return wrong_shape(
            path, table,
            rt_phrase_of("one row or one column; --column takes %s, or all", table->choices.text)
                .text);
    RT_REQUIRE(length == 0 || table->columns == length,
               "%s: has %zu number%s, but the sum has %zu terms", rt_input_name(path),
               table->columns, rt_plural(table->columns), length);
    return RT_OK;
}

static rt_status load_data(cli_job *job, size_t terms, const rt_experiment *settings,
                           rt_inputs **inputs) {
    const char *path = job->options.data;
    RT_SCOPED_TABLE table = {0};
    RT_TRY(read_table(job, path, terms, ROWS_OR_VECTOR, &table));
    if (table.columns == 1 && table.rows == terms)
        cli_transpose_vector(&table);
    if (table.columns != terms) {
        rt_phrase needed =
            rt_phrase_of("%zu column%s, one for each term of the sum", terms, rt_plural(terms));
        if (table.rows == terms)
            rt_phrase_append(&needed, "; --column takes %s", table.choices.text);
        if (table.columns == terms + 1 && !table.had_index &&
            job->options.skip_columns == RT_DETECT)
            rt_phrase_append(&needed, "; if the first is no term, pass --skip-columns 1");
        return wrong_shape(path, &table, needed.text);
    }
    size_t trials = settings->trials;
    if (trials > 0 &&
        (trials < table.rows || (trials > table.rows && settings->rounding == RT_NEAREST)))
        rt_note(job->document, "--trials uses %zu of the data's %zu rows.",
                RT_MIN(table.rows, trials), table.rows);
    table.rows = trials > 0 ? RT_MIN(table.rows, trials) : table.rows;
    cli_note_conversion(job, path, &table, settings->format);
    return rt_inputs_from_data(table.rows, terms, table.values, inputs);
}

/* Loads --variances or --covariance, with --means. */
static rt_status load_moments(cli_job *job, size_t terms, rt_inputs **inputs) {
    const cli_options *options = &job->options;
    RT_SCOPED_TABLE means = {0};
    RT_SCOPED_TABLE table = {0};
    if (options->means)
        RT_TRY(cli_read_vector(job, options->means, terms, &means));
    if (options->variances) {
        RT_TRY(cli_read_vector(job, options->variances, terms, &table));
        RT_TRY_AT(options->variances,
                  rt_inputs_from_variances(terms, table.values, means.values, inputs));
        return RT_OK;
    }
    RT_REQUIRE(terms <= RT_MAX_COVARIANCE_LEAVES, "--covariance takes at most %zu leaves, not %zu",
               RT_MAX_COVARIANCE_LEAVES, terms);
    RT_TRY(cli_read_table(job, options->covariance, terms, &table));
    if (table.rows != terms || table.columns != terms)
        return wrong_shape(options->covariance, &table, rt_phrase_of("%zu of each", terms).text);
    RT_TRY_AT(options->covariance,
              rt_inputs_from_covariance(terms, table.values, means.values, inputs));
    return RT_OK;
}

static rt_status load_model(cli_job *job, size_t terms, cli_inputs *inputs) {
    const cli_options *o = &job->options;
    RT_REQUIRE(!!o->dist + !!o->data + !!o->variances + !!o->covariance <= 1,
               "give only one of --dist, --data, --variances and --covariance");
    RT_REQUIRE(!o->means || o->variances || o->covariance,
               "--means goes with --variances or --covariance");
    if (o->data) {
        inputs->description = rt_phrase_of("the data in %s", rt_input_name(o->data));
        return load_data(job, terms, &inputs->experiment, &inputs->inputs);
    }
    if (o->variances || o->covariance) {
        inputs->description = rt_phrase_of(
            "normal inputs with the %s in %s", o->variances ? "variances" : "covariance",
            rt_input_name(o->variances ? o->variances : o->covariance));
        return load_moments(job, terms, &inputs->inputs);
    }
    const char *spec = o->dist ? o->dist : "normal:0,1";
    inputs->description = rt_phrase_of("%s", spec);
    return rt_inputs_from_spec(spec, &inputs->inputs);
}

/* rt_rounding is public and so is written out by hand, but the `switch` below does not compile if
 * this list lacks one of its values. */
#define EACH_ROUNDING(X) X(RT_NEAREST, "nearest") X(RT_STOCHASTIC, "stochastic")
#define RETURN_NAME(rounding, name)                                                                \
    case rounding:                                                                                 \
        return name;
#define NAME_AT_VALUE(rounding, name) [rounding] = (name),

static const char *rounding_name(rt_rounding rounding) {
    switch (rounding) { EACH_ROUNDING(RETURN_NAME) }
    return "";
}

static rt_status choose_rounding(const char *name, rt_rounding *rounding) {
    static const char *const names[] = {EACH_ROUNDING(NAME_AT_VALUE)};
    int index = RT_NEAREST;
    if (name)
        RT_TRY(rt_choose("rounding", name, names, RT_LENGTH(names), &index));
    *rounding = (rt_rounding)index;
    return RT_OK;
}

rt_status cli_load_settings(cli_job *job, cli_inputs *inputs) {
    const cli_options *options = &job->options;
    const char *type = options->type ? options->type : "f64";
    RT_REQUIRE(options->nu != 0, "--nu must be positive");
    if (options->local)
        RT_TRY_AT("--local", rt_read_tree(options->local, &inputs->local));
    inputs->experiment = (rt_experiment){
        .local = inputs->local,
        .trials = options->trials,
        .seed = options->seed,
        .nu = isnan(options->nu) ? RT_PAPER_NU : options->nu,
        .threads = options->threads == 0 && job->runner ? 1 : (int)options->threads,
    };
    RT_TRY(choose_type(type, job->runner != NULL, &inputs->experiment.format, &inputs->is_complex));
    RT_TRY(choose_rounding(options->rounding, &inputs->experiment.rounding));
    if (inputs->experiment.rounding == RT_STOCHASTIC && isnan(options->nu))
        rt_note(job->document, "The constant nu of 0.19 is for rounding to nearest; stochastic "
                               "rounding has about twice that.");
    json_t *environment = rt_get(job->document, RT_KEY(environment));
    rt_put_text(environment, RT_KEY(rounding), rounding_name(inputs->experiment.rounding));
    rt_put_text(environment, RT_KEY(type), type);
    rt_put_count(environment, RT_KEY(seed), options->seed);
    rt_put_number(environment, RT_KEY(nu), inputs->experiment.nu);
    if (options->local)
        rt_put_text(environment, RT_KEY(local), options->local);
    return RT_OK;
}

rt_status cli_load_inputs(cli_job *job, size_t leaves, cli_inputs *inputs) {
    RT_TRY(cli_load_settings(job, inputs));
    RT_TRY(load_model(job, leaves * (inputs->local ? inputs->local->leaves : 1), inputs));
    inputs->experiment.inputs = inputs->inputs;
    rt_put_text(rt_get(job->document, RT_KEY(environment)), RT_KEY(inputs),
                inputs->description.text);
    if (inputs->experiment.rounding == RT_STOCHASTIC)
        rt_phrase_append(&inputs->description, ", rounded stochastically");
    if (inputs->local)
        rt_phrase_append(&inputs->description, ", after local sums along %.60s",
                         job->options.local);
    return RT_OK;
}
