! The Fortran module on 3 ranks. Each sum is wrong in plain arithmetic, and known in closed form.
program sums
    use, intrinsic :: iso_fortran_env, only: real32, real64
    use mpi_f08
    use roundtree
    implicit none
    real(real64), parameter :: big = 2.0_real64**70, near_one = 1 + 2.0_real64**(-40)
    real(real64) :: cube(4, 3, 2), counting(4, 3), total
    real(real32) :: single
    real(real64), allocatable :: nothing(:, :)
    type(rt_accumulator), asynchronous :: fields(2), one
    type(rt_accumulator) :: part
    type(MPI_Request) :: request
    integer :: rank, code, handle

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    cube = 1
    cube(1, 1, 1) = (rank - 1) * big
    call rt_global_sum(cube, total, MPI_COMM_WORLD)
    call expect(total, 69.0_real64)
    call rt_global_sum(cube(1::2, 3:1:-2, :), total, MPI_COMM_WORLD%MPI_VAL, code)
    call expect(total + code, 21.0_real64)
    call rt_global_sum(cube(1, 1, 1), total, MPI_COMM_WORLD)
    call expect(total, 0.0_real64)
    allocate (nothing(rank, 2), source=0.5_real64)
    call rt_global_sum(nothing, total, MPI_COMM_WORLD)
    call expect(total, 3.0_real64)
    call rt_global_sum(real(cube, real32), single, MPI_COMM_WORLD)
    call expect(real(single, real64), 69.0_real64)

    call rt_global_dot([near_one, -1.0_real64], [2 - near_one, 1.0_real64], total, MPI_COMM_WORLD)
    call expect(total, -3 * 2.0_real64**(-80))
    call rt_global_dot(real(cube(1, :, :), real32), real(cube(2, :, :), real32), single, MPI_COMM_WORLD%MPI_VAL)
    call expect(real(single, real64), 15.0_real64)
    call rt_global_dot(cube(:, 1, 1), cube(1:4 - rank / 2, 1, 2), total, MPI_COMM_WORLD, code)
    if (total == total .or. (code == MPI_ERR_COUNT .neqv. rank == 2)) error stop "sizes that differ"
    call sum_of_unknown_size(cube)
    call sum_of_any_rank(cube, real(cube, real32), 69.0_real64)
    call sum_of_any_rank(cube(2::2, 1, :), real(cube(2::2, 1, :), real32), 12.0_real64)
    call sum_of_any_rank(1.0_real64, 1.0_real32, 3.0_real64)
    counting = reshape([(code, code = 1, size(counting))], shape(counting))
    call dot_of_sections(counting(1::2, 1::2), counting(4:1:-1, 2))
    call add_any_section(one, counting(3:1:-2, 1::2))
    call expect(rt_round(one), 24.0_real64)

    call rt_add(fields(1), cube(1, 1, 1))
    call rt_add(part, 0.25_real32)
    call rt_merge(fields(1), part)
    call rt_add_products(fields(2), big, big)
    one = fields(1)
    call rt_global_imerge(fields, MPI_COMM_WORLD, request)
    call rt_global_merge(part, MPI_COMM_WORLD)
    call MPI_Wait(request, MPI_STATUS_IGNORE)
    call rt_global_imerge(one, MPI_COMM_WORLD%MPI_VAL, handle)
    request%MPI_VAL = handle
    call MPI_Wait(request, MPI_STATUS_IGNORE)
    call expect(sum(rt_round([fields(1), part, one])), 2.25_real64)
    call expect(rt_round(fields(2)), 3 * big**2)
    call merge_of_unknown_size(fields)
    call merge_of_any_rank(fields)
    call expect(rt_round(fields(2)), 243 * big**2)
    if (rank == 0) print '(a)', "all right"
    call MPI_Finalize()

contains

    ! x holds 1, 3, 9 and 11, and y holds 8, 7, 6 and 5. Neither is contiguous.
    subroutine dot_of_sections(x, y)
        real(real64), intent(in) :: x(:, :), y(:)
        call rt_global_dot(x, y, total, MPI_COMM_WORLD)
        call expect(total, 3 * 138.0_real64)
        call rt_global_dot(y(2:3), x(2, :), total, MPI_COMM_WORLD%MPI_VAL)
        call expect(total, 3 * 87.0_real64)
        call rt_global_sum(x, total, MPI_COMM_WORLD)
        call expect(total, 3 * 24.0_real64)
    end subroutine

    ! Each term is 1, apart from a pair that cancels. gfortran 12 fails to compile most of this without `contiguous`.
    subroutine sum_of_any_rank(values, singles, right)
        real(real64), intent(in), contiguous :: values(..)
        real(real32), intent(in), contiguous :: singles(..)
        real(real64), intent(in) :: right
        real(real64) :: ones(size(values))
        type(rt_accumulator) :: own
        ones = 1
        call rt_global_sum(values, total, MPI_COMM_WORLD)
        call expect(total, right)
        call rt_global_sum(singles, single, comm=MPI_COMM_WORLD%MPI_VAL)
        call expect(real(single, real64), right)
        call rt_global_dot(values, ones, total, MPI_COMM_WORLD%MPI_VAL)
        call expect(total, right)
        call rt_global_dot(real(ones, real32), singles, single, MPI_COMM_WORLD)
        call expect(real(single, real64), right)
        call rt_add(own, values)
        call rt_add(sum=own, values=singles)
        call rt_add_products(own, ones, values)
        call rt_add_products(own, singles, real(ones, real32))
        call rt_global_merge(own, MPI_COMM_WORLD)
        call expect(rt_round(own), 4 * right)
    end subroutine

    subroutine add_any_section(own, values)
        type(rt_accumulator), intent(out) :: own
        real(real64), intent(in) :: values(..)
        call rt_add(own, values)
    end subroutine

    subroutine merge_of_any_rank(many)
        type(rt_accumulator), intent(inout), contiguous, asynchronous :: many(..)
        call rt_global_merge(many, MPI_COMM_WORLD%MPI_VAL)
        call rt_global_imerge(many, MPI_COMM_WORLD, request)
        call MPI_Wait(request, MPI_STATUS_IGNORE)
        call rt_global_imerge(many, MPI_COMM_WORLD%MPI_VAL, request%MPI_VAL)
        call MPI_Wait(request, MPI_STATUS_IGNORE)
    end subroutine

    subroutine sum_of_unknown_size(values)
        real(real64), intent(in) :: values(4, *)
        type(rt_accumulator) :: refused(2)
        call rt_global_sum(values, total, MPI_COMM_WORLD, code)
        if (total == total .or. code /= MPI_ERR_COUNT) error stop "an unknown size"
        call rt_global_dot(values, values, total, MPI_COMM_WORLD, code)
        if (total == total .or. code /= MPI_ERR_COUNT) error stop "unknown sizes"
        call rt_global_dot(values(:, 1), values, total, MPI_COMM_WORLD, code)
        if (total == total .or. code /= MPI_ERR_COUNT) error stop "an unknown size of y"
        call rt_global_dot(values(:, 1:0), values, total, MPI_COMM_WORLD, code)
        if (total /= 0 .or. code /= MPI_SUCCESS) error stop "no terms, beside which the size of y cannot matter"
        call rt_add(refused(1), values, code)
        if (code /= MPI_ERR_COUNT) error stop "an unknown number of terms"
        call rt_add_products(refused(2), values, values, code)
        if (code /= MPI_ERR_COUNT) error stop "an unknown number of products"
        if (any(rt_round(refused) == rt_round(refused))) error stop "a refused sum is a number"
        call rt_global_sum(values(:, 1:6), total, MPI_COMM_WORLD)
        call expect(total, 69.0_real64)
    end subroutine

    subroutine merge_of_unknown_size(unknown)
        type(rt_accumulator), intent(inout), asynchronous :: unknown(*)
        call rt_global_merge(unknown, MPI_COMM_WORLD, code)
        if (code /= MPI_ERR_COUNT) error stop "an unknown number of fields"
        call rt_global_imerge(unknown, MPI_COMM_WORLD, request, code)
        if (code /= MPI_ERR_COUNT .or. request /= MPI_REQUEST_NULL) error stop "an unknown number of pending fields"
        call rt_global_merge(unknown(1:2), MPI_COMM_WORLD)
        call expect(rt_round(unknown(2)), 9 * big**2)
    end subroutine

    subroutine expect(got, right)
        real(real64), intent(in) :: got, right
        if (got == right) return
        print *, got, "is not", right
        error stop
    end subroutine
end program
