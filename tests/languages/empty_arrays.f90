! Empty arrays of every kind in the Fortran module, on 2 ranks. Without an ierror, a refusal stops the program.
program empty_arrays
    use, intrinsic :: iso_fortran_env, only: real32, real64
    use mpi_f08
    use roundtree
    implicit none
    integer :: rank, last

    call MPI_Init()
    call MPI_Comm_rank(MPI_COMM_WORLD, rank)
    ! Rank 0 has the terms 1:2 each time. Rank 1 has 1:last, whose extent gfortran leaves negative.
    do last = -3, 0
        call sum_sections(merge(2, last, rank == 0))
        call sum_whole_arrays(merge(2, last, rank == 0))
        call merge_no_fields(last)
    end do
    call sum_below_zero()
    if (rank == 0) print '(a)', "all right"
    call MPI_Finalize()

contains

    subroutine sum_sections(n)
        integer, intent(in) :: n
        real(real64) :: line(4), box(4, 4, 4), total
        real(real32) :: plane(4, 4), single
        type(rt_accumulator) :: own
        integer :: code
        line = 3
        box = 3
        plane = 3
        call rt_global_sum(line(1:n), total, MPI_COMM_WORLD)
        call expect(total, 6)
        call rt_global_sum(2 * line(2:n + 1), total, MPI_COMM_WORLD%MPI_VAL)
        call expect(total, 12)
        call rt_global_sum(line(1:2 * n:2), total, MPI_COMM_WORLD)
        call expect(total, 6)
        call rt_global_sum(pack(line, line < 2 * n), total, MPI_COMM_WORLD)
        call expect(total, 12)
        call rt_global_sum(box(1:n, 1:n, :), total, MPI_COMM_WORLD)
        call expect(total, 48)
        call rt_global_sum(box(:, :, 1:n), total, MPI_COMM_WORLD)
        call expect(total, 96)
        call rt_global_sum(plane(1:n, 1:n), single, MPI_COMM_WORLD)
        call expect(real(single, real64), 12)
        call rt_global_dot(line(1:n), line(2:n + 1), total, MPI_COMM_WORLD)
        call expect(total, 18)
        call rt_global_dot(pack(box(1:n, 1:n, 1), .true.), pack(line, line < 2 * n), total, MPI_COMM_WORLD%MPI_VAL)
        call expect(total, 36)
        ! Arrays that differ in rank may be refused when they are empty, but never give a wrong number.
        call rt_global_dot(box(1:n, 1:n, 1), pack(line, line < 2 * n), total, MPI_COMM_WORLD, code)
        if (total == total) call expect(total, 36)
        if (rank == 1 .and. (code == MPI_ERR_COUNT .eqv. total == total)) error stop "NaN and the error go together"
        call rt_global_dot(plane(:, 1:n), plane(1:n, :), single, MPI_COMM_WORLD)
        call expect(real(single, real64), 72)
        call rt_add(own, line(1:n))
        call rt_add(own, plane(:, 1:n))
        call rt_add(own, [real(real64) ::])
        call rt_add_products(own, box(1:n, 1, 1:n), box(1, 1:n, 1:n))
        call rt_add_products(own, plane(1, 1:n), plane(1:n, 1))
        call rt_global_merge(own, MPI_COMM_WORLD)
        call expect(rt_round(own), 6 + 24 + 36 + 18)
    end subroutine

    subroutine sum_whole_arrays(n)
        integer, intent(in) :: n
        real(real64), target :: automatic(n)
        real(real64), allocatable :: deepest(:, :, :, :, :, :, :, :, :, :, :, :, :, :, :)
        real(real64), pointer :: pointed(:)
        real(real64) :: total
        automatic = 3
        pointed => automatic(1:n)
        allocate (deepest(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, n), source=5.0_real64)
        call rt_global_sum(automatic, total, MPI_COMM_WORLD)
        call expect(total, 6)
        call rt_global_sum(pointed, total, MPI_COMM_WORLD)
        call expect(total, 6)
        call rt_global_sum(deepest, total, MPI_COMM_WORLD)
        call expect(total, 10)
        call rt_global_dot(deepest, deepest, total, MPI_COMM_WORLD)
        call expect(total, 50)
    end subroutine

    subroutine merge_no_fields(n)
        integer, intent(in) :: n
        type(rt_accumulator), asynchronous :: fields(2, 2)
        type(MPI_Request) :: request
        call rt_add(fields(1, 1), 1.0_real64)
        call rt_global_merge(fields(1:n, 1), MPI_COMM_WORLD)
        call rt_global_merge(fields(1:n, 1:n), MPI_COMM_WORLD%MPI_VAL)
        call rt_global_imerge(fields(1, 1:n), MPI_COMM_WORLD, request)
        call MPI_Wait(request, MPI_STATUS_IGNORE)
        call rt_global_imerge(fields(:, 1:n), MPI_COMM_WORLD%MPI_VAL, request%MPI_VAL)
        call MPI_Wait(request, MPI_STATUS_IGNORE)
        call expect(rt_round(fields(1, 1)), 1)
        call rt_global_merge(fields(1, :), MPI_COMM_WORLD)
        call expect(rt_round(fields(1, 1)), 2)
    end subroutine

    ! These arrays are not empty, though their upper bound of -1 is also gfortran's mark for an unknown size.
    subroutine sum_below_zero()
        real(real64), allocatable :: halo(:)
        type(rt_accumulator), allocatable :: fields(:)
        real(real64) :: total
        allocate (halo(-3:-1), source=2.0_real64)
        allocate (fields(-2:-1))
        call rt_global_sum(halo, total, MPI_COMM_WORLD)
        call expect(total, 12)
        call rt_global_dot(halo, halo, total, MPI_COMM_WORLD)
        call expect(total, 24)
        call rt_add_products(fields(-1), halo, halo)
        call rt_global_merge(fields, MPI_COMM_WORLD)
        call expect(rt_round(fields(-1)), 24)
    end subroutine

    subroutine expect(got, right)
        real(real64), intent(in) :: got
        integer, intent(in) :: right
        if (got == right) return
        print *, got, "is not", right, "with the bound", last
        error stop
    end subroutine
end program
