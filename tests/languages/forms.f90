! Masks, kinds, complex numbers, dimensions, bins, norms and prefix sums, against closed forms and Fortran's own
! intrinsics on whole numbers. Rank 1 has no terms. Every rank holds the whole field, and sums its own rows.
program forms
    use mpi_f08
    use, intrinsic :: ieee_arithmetic
    use roundtree
    implicit none
    integer, parameter :: NX = 5, NY = 12, NZ = 3
    real(4) :: field(NX, NY, NZ), narrow
    real(8) :: area(NX, NY), total, levels(NZ), columns(NX, NZ), by_patch(4), by_both(4, NZ), spaced(2, NZ)
    complex(8) :: z(NY), wide
    complex(4) :: small
    logical :: ocean(NX, NY, NZ)
    type(rt_accumulator) :: weighted
    integer :: patch(NX, NY), rank, ranks, first, last, i, j, k, code

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks)
    first = max(rank - 1, 0) * NY / max(ranks - 1, 1) + 1
    last = max(rank, 1) * NY / max(ranks - 1, 1)
    if (rank == 1) last = first - 2 ! gfortran describes such a section as it does x(*).
    do concurrent (i = 1:NX, j = 1:NY, k = 1:NZ)
        field(i, j, k) = real(i + 10 * j - 7 * k)
        ocean(i, j, k) = mod(i + j, k + 1) == 0
    end do
    area = field(:, :, 1) + 3
    patch = mod(int(area), 4) + 1
    z = [(cmplx(j, 5 - j, 8), j = 1, NY)]

    associate (f => field(:, first:last, :), a => area(:, first:last), wet => ocean(:, first:last, :), &
               p => patch(:, first:last), own => z(first:last), world => MPI_COMM_WORLD)
        call rt_global_sum(field(:, first:last, :), total, world)
        call check(total == sum(field), "mixed kinds")
        call rt_global_sum(area(:, first:last), narrow, world%MPI_VAL, code, mask=area(:, first:last) > 50)
        call check(narrow == sum(area, mask=area > 50) .and. code == MPI_SUCCESS, "a mask")
        call rt_global_sum(merge(f, ieee_value(narrow, ieee_quiet_nan), wet), total, world, mask=wet)
        call check(total == sum(field, mask=ocean), "NaN under a mask")
        call rt_global_dot(f, a, levels, world, mask=wet, dim=[1, 2])
        call check(all(levels == [(sum(field(:, :, k) * area, mask=ocean(:, :, k)), k = 1, NZ)]), "levels")
        call rt_global_sum(f, spaced(2, :), world, mask=wet(:, :, 1), dim=[2, 1])
        call check(all(spaced(2, :) == [(sum(field(:, :, k), mask=ocean(:, :, 1)), k = 1, NZ)]), "a repeated mask")
        call rt_global_sum(f, columns, world, dim=2)
        call check(all(columns == sum(field, dim=2)), "one dimension")
        call rt_global_sum(a, by_patch, world, bins=p)
        call check(all(by_patch == [(sum(area, mask=patch == i), i = 1, 4)]), "bins")
        call rt_global_sum(f, by_both, world, bins=p, dim=[1, 2])
        call check(all(by_both(3, :) == [(sum(field(:, :, k), mask=patch == 3), k = 1, NZ)]), "bins at each level")

        call rt_add(weighted, a(2:, :))
        call rt_add_products(weighted, f, f)
        call rt_global_merge(weighted, world)
        call check(rt_round(weighted) == sum(area(2:, :)) + sum(real(field, 8)**2), "names from associate")
        call check(sum_with_optional(area) == ranks * sum(area), "an absent mask")

        call rt_global_sum(z(first:last), small, world)
        call check(small == sum(z), "a complex sum")
        call rt_global_dot(own, own, wide, world)
        call check(wide == sum(z * z), "a complex product")
        call rt_global_dot(z(first:last), z(first:last) + 1, wide, world, conjugate=.true.)
        call check(wide == dot_product(z, z + 1), "a conjugated product")
        call rt_global_dot(area(1, first:last), conjg(own), wide, world)
        call check(wide == sum(area(1, :) * conjg(z)), "real weights")
        call rt_global_norm(z(first:last) * 2d0**1000, total, world)
        call check(total == sqrt(sum(z%re**2 + z%im**2)) * 2d0**1000, "a norm")
        call rt_global_prefix_sum(area(1, first:last), total, world)
        call check(total == sum(area(1, :merge(NY / max(ranks - 1, 1), first - 1, rank == 1))), "a prefix sum")
        call rt_global_sum(pack(area, rank == 0 .and. area < 20), total, world, mask=.true.)
        call check(total == sum(area, mask=area < 20), "an empty pack")

        call rt_global_sum(field, levels, world, code, dim=[1, merge(4, 2, rank == 0)])
        call check_refusal(MPI_ERR_DIMS, levels(3), "a dimension out of range")
        call rt_global_sum(area, total, world, code, mask=ocean(:merge(2, NX, rank == 0), :, 1))
        call check_refusal(MPI_ERR_COUNT, total, "a mask of another shape")
        call rt_global_sum(area, by_patch, world, code, bins=patch - merge(1, 0, rank == 0))
        call check_refusal(MPI_ERR_ARG, by_patch(4), "a bin out of range")
    end associate
    if (rank == 0) print "(a)", "all right"
    call MPI_Finalize()

contains

    real(8) function sum_with_optional(values, mask)
        real(8), intent(in) :: values(:, :)
        logical, intent(in), optional :: mask(:, :)
        call rt_global_sum(values, sum_with_optional, MPI_COMM_WORLD, mask=mask)
    end function

    subroutine check(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (.not. holds) error stop what
    end subroutine

    subroutine check_refusal(expected, result, what)
        integer, intent(in) :: expected
        real(8), intent(in) :: result
        character(*), intent(in) :: what
        call check(ieee_is_nan(result) .and. code == merge(expected, MPI_SUCCESS, rank == 0), what)
    end subroutine
end program
