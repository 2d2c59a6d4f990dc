/* The expected squared error of one sum, from its own terms.
 *
 * The paper's model charges each addition ν·(u·x)², where x is the partial sum and ν a constant.
 * That is right on average over all exponents, for numbers that use all their bits. Here each
 * addition is charged by what is known of it: the last place of its result, and the lowest bit that
 * its operands have set. Only the bits between those two are taken to be random. So an addition
 * that must be exact costs nothing, and one sum is enough to compare two trees. */
#ifndef RT_MODEL_ROUNDING_H
#define RT_MODEL_ROUNDING_H

#include "arith/format.h"
#include "tree/tree.h"

/* A number, and what is known of its lowest bits. */
typedef struct rt_operand {
    double value;
    double grain; /* a power of two of which the number is a multiple */
    double odd;   /* the chance that it is an odd multiple */
} rt_operand;

/* The distance from 1 to the format's next number. */
static inline double rt_epsilon(rt_format format) {
    return 2 * rt_unit_roundoff(format);
}

/* A finite number whose bits are known. */
rt_operand rt_known_operand(double value);

/* A number of about this value, whose lower bits are all random. */
rt_operand rt_random_operand(double value, double epsilon);

/* Returns the rounded sum, and adds its expected squared error to *variance. */
rt_operand rt_add_operands(rt_operand a, rt_operand b, double epsilon, double *variance);

/* Both give the expected squared error of a sum of finite terms: along a tree, and if it is
 * correctly rounded. `scratch` must hold an operand for each of the tree's nodes. */
long double rt_tree_variance(const rt_tree *tree, rt_format format, const double *terms,
                             rt_operand *scratch);
long double rt_exact_sum_variance(rt_format format, const double *terms, size_t count);

#endif
