! Exact global sums, as in roundtree/mpi.h. A communicator is an integer or a type(MPI_Comm).
module roundtree
    use, intrinsic :: iso_c_binding
    use mpi_f08, only: MPI_Comm, MPI_Request, MPI_SUCCESS
    use roundtree_accumulators
    implicit none
    private
    public :: rt_global_sum, rt_global_dot, rt_global_merge, rt_global_imerge
    public :: rt_accumulator, rt_add, rt_add_products, rt_merge, rt_round, rt_round_f32

    interface rt_global_sum
        module procedure sum_f64, sum_f64_f08, sum_f32, sum_f32_f08
    end interface

    interface rt_global_dot
        module procedure dot_f64, dot_f64_f08, dot_f32, dot_f32_f08
    end interface

    ! These take one accumulator, or an array of them.
    interface rt_global_merge
        module procedure merge_many, merge_many_f08
    end interface

    interface rt_global_imerge
        module procedure start_merge, start_merge_f08
    end interface

    interface
        integer(c_int) function c_merge(sums, fields, comm) bind(C, name="rt_global_merge_fint")
            import
            type(c_ptr), value :: sums
            integer(c_size_t), value :: fields
            integer(c_int), value :: comm
        end function

        integer(c_int) function c_start_merge(sums, fields, comm, request) bind(C, name="rt_global_imerge_fint")
            import
            type(c_ptr), value :: sums
            integer(c_size_t), value :: fields
            integer(c_int), value :: comm
            integer(c_int), intent(out) :: request
        end function
    end interface

contains

    subroutine merge_many(sums, comm, ierror)
        type(rt_accumulator), intent(inout), contiguous, target :: sums(..)
        integer, intent(in) :: comm
        integer, intent(out), optional :: ierror
        call hand_over(c_merge(c_loc(sums), size(sums, kind=c_size_t), comm), "roundtree: a global sum failed", ierror)
    end subroutine

    subroutine merge_many_f08(sums, comm, ierror)
        type(rt_accumulator), intent(inout), contiguous :: sums(..)
        type(MPI_Comm), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call merge_many(sums, comm%MPI_VAL, ierror)
    end subroutine

    ! A packed copy of a section would be gone before the request completes, so that is refused.
    subroutine start_merge(sums, comm, request, ierror)
        type(rt_accumulator), intent(inout), asynchronous, target :: sums(..)
        integer, intent(in) :: comm
        integer, intent(out) :: request
        integer, intent(out), optional :: ierror
        if (rank(sums) > 0) then
            if (.not. is_contiguous(sums)) error stop "rt_global_imerge: the accumulators must be contiguous"
        end if
        call hand_over(c_start_merge(c_loc(sums), size(sums, kind=c_size_t), comm, request), &
                       "roundtree: a global sum failed", ierror)
    end subroutine

    subroutine start_merge_f08(sums, comm, request, ierror)
        type(rt_accumulator), intent(inout), asynchronous, target :: sums(..)
        type(MPI_Comm), intent(in) :: comm
        type(MPI_Request), intent(out) :: request
        integer, intent(out), optional :: ierror
        call start_merge(sums, comm%MPI_VAL, request%MPI_VAL, ierror)
    end subroutine

    subroutine sum_f64(values, total, comm, ierror)
        real(c_double), intent(in), contiguous :: values(..)
        real(c_double), intent(out) :: total
        integer, intent(in) :: comm
        integer, intent(out), optional :: ierror
        type(rt_accumulator) :: sums(1)
        integer :: refusal
        call rt_add(sums(1), values, refusal)
        call merge_many(sums, comm, ierror)
        total = rt_round(sums(1))
        if (refusal /= MPI_SUCCESS) call hand_over(refusal, BAD_SIZES, ierror)
    end subroutine

    subroutine sum_f64_f08(values, total, comm, ierror)
        real(c_double), intent(in), contiguous :: values(..)
        real(c_double), intent(out) :: total
        type(MPI_Comm), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call sum_f64(values, total, comm%MPI_VAL, ierror)
    end subroutine

    subroutine dot_f64(x, y, total, comm, ierror)
        real(c_double), intent(in), contiguous :: x(..), y(..)
        real(c_double), intent(out) :: total
        integer, intent(in) :: comm
        integer, intent(out), optional :: ierror
        type(rt_accumulator) :: sums(1)
        integer :: refusal
        call rt_add_products(sums(1), x, y, refusal)
        call merge_many(sums, comm, ierror)
        total = rt_round(sums(1))
        if (refusal /= MPI_SUCCESS) call hand_over(refusal, BAD_SIZES, ierror)
    end subroutine

    subroutine dot_f64_f08(x, y, total, comm, ierror)
        real(c_double), intent(in), contiguous :: x(..), y(..)
        real(c_double), intent(out) :: total
        type(MPI_Comm), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call dot_f64(x, y, total, comm%MPI_VAL, ierror)
    end subroutine

    subroutine sum_f32(values, total, comm, ierror)
        real(c_float), intent(in), contiguous :: values(..)
        real(c_float), intent(out) :: total
        integer, intent(in) :: comm
        integer, intent(out), optional :: ierror
        type(rt_accumulator) :: sums(1)
        integer :: refusal
        call rt_add(sums(1), values, refusal)
        call merge_many(sums, comm, ierror)
        total = rt_round_f32(sums(1))
        if (refusal /= MPI_SUCCESS) call hand_over(refusal, BAD_SIZES, ierror)
    end subroutine

    subroutine sum_f32_f08(values, total, comm, ierror)
        real(c_float), intent(in), contiguous :: values(..)
        real(c_float), intent(out) :: total
        type(MPI_Comm), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call sum_f32(values, total, comm%MPI_VAL, ierror)
    end subroutine

    subroutine dot_f32(x, y, total, comm, ierror)
        real(c_float), intent(in), contiguous :: x(..), y(..)
        real(c_float), intent(out) :: total
        integer, intent(in) :: comm
        integer, intent(out), optional :: ierror
        type(rt_accumulator) :: sums(1)
        integer :: refusal
        call rt_add_products(sums(1), x, y, refusal)
        call merge_many(sums, comm, ierror)
        total = rt_round_f32(sums(1))
        if (refusal /= MPI_SUCCESS) call hand_over(refusal, BAD_SIZES, ierror)
    end subroutine

    subroutine dot_f32_f08(x, y, total, comm, ierror)
        real(c_float), intent(in), contiguous :: x(..), y(..)
        real(c_float), intent(out) :: total
        type(MPI_Comm), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call dot_f32(x, y, total, comm%MPI_VAL, ierror)
    end subroutine
end module
