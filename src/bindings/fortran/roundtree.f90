! Exact global sums, as in roundtree/sums.h. A communicator is an integer or a type(MPI_Comm).
! accumulators.f90 explains BY_RANK and the fallbacks.
module roundtree
    use, intrinsic :: iso_c_binding
    use mpi_f08, only: MPI_Comm, MPI_Request, MPI_ERR_COUNT, MPI_REQUEST_NULL, MPI_SUCCESS
    use roundtree_accumulators
    use roundtree_arguments
    use roundtree_terms
    implicit none
    private
    public :: rt_global_sum, rt_global_dot, rt_global_norm, rt_global_prefix_sum, rt_global_merge, rt_global_imerge
    public :: rt_accumulator, rt_add, rt_add_products, rt_merge, rt_round, rt_round_f32

    character(*), parameter :: FAILED = "roundtree: a global sum failed"
    character(*), parameter :: UNKNOWN_FIELDS = "roundtree: the number of accumulators is unknown; for s(*), pass s(1:n)"

#ifdef BY_RANK
    ! These are the fallbacks of the plain forms, for x(..) and x(*).
    interface rt_global_sum
        module procedure sum_f64, sum_f64_f08, sum_f32, sum_f32_f08
    end interface

    interface rt_global_dot
        module procedure dot_f64, dot_f64_f08, dot_f32, dot_f32_f08
    end interface

    interface rt_global_merge
        module procedure merge_fallback
    end interface

    interface rt_global_imerge
        module procedure start_merge_fallback, start_merge_f08_fallback
    end interface

    include "merge_names.inc"
#else
    ! These take one accumulator, or an array of them.
    interface rt_global_merge
        module procedure merge_many, merge_many_f08
    end interface

    interface rt_global_imerge
        module procedure start_merge, start_merge_f08
    end interface
#endif

    include "form_names.inc"

    ! Programs that were compiled against an earlier release call these. gfortran exports a private procedure if a
    ! type is bound to it.
    type :: exported
    contains
        procedure, nopass :: sum_f64, sum_f64_f08, sum_f32, sum_f32_f08, dot_f64, dot_f64_f08, dot_f32, dot_f32_f08
        procedure, nopass :: merge_many, merge_many_f08, start_merge, start_merge_f08
    end type

    interface finish_sum
        module procedure finish_sum_f64, finish_sum_f32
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

    type(c_ptr) function address_of_packed(sums, fields)
        type(rt_accumulator), intent(in), asynchronous, target :: sums(..)
        integer(c_size_t), intent(in) :: fields
        if (fields > 1) then
            if (.not. is_contiguous(sums)) error stop "roundtree: the accumulators must be contiguous"
        end if
        address_of_packed = c_null_ptr
        if (fields > 0) address_of_packed = c_loc(sums)
    end function

    subroutine merge_counted(sums, fields, comm, ierror)
        type(rt_accumulator), intent(inout), contiguous, target :: sums(..)
        integer(c_size_t), intent(in) :: fields
        integer, intent(in) :: comm
        integer, intent(out), optional :: ierror
        if (fields == UNKNOWN_SIZE) then
            call hand_over(MPI_ERR_COUNT, UNKNOWN_FIELDS, ierror)
            return
        end if
        call hand_over(c_merge(address_of_packed(sums, fields), fields, comm), FAILED, ierror)
    end subroutine

    ! A packed copy of a section would be gone before the request completes, so that is refused.
    subroutine start_merge_counted(sums, fields, comm, request, ierror)
        type(rt_accumulator), intent(inout), asynchronous, target :: sums(..)
        integer(c_size_t), intent(in) :: fields
        integer, intent(in) :: comm
        integer, intent(out) :: request
        integer, intent(out), optional :: ierror
        if (fields == UNKNOWN_SIZE) then
            request = MPI_REQUEST_NULL%MPI_VAL
            call hand_over(MPI_ERR_COUNT, UNKNOWN_FIELDS, ierror)
            return
        end if
        call hand_over(c_start_merge(address_of_packed(sums, fields), fields, comm, request), FAILED, ierror)
    end subroutine

    ! A rank whose arrays were refused merges its NaN first, so that the others do not wait for it.
    subroutine finish_sum_f64(own, refusal, total, comm, ierror)
        type(rt_accumulator), intent(inout) :: own
        integer, intent(in) :: refusal, comm
        real(c_double), intent(out) :: total
        integer, intent(out), optional :: ierror
        call merge_counted(own, 1_c_size_t, comm, ierror)
        total = rt_round(own)
        if (refusal /= MPI_SUCCESS) call hand_over(refusal, BAD_SIZES, ierror)
    end subroutine

    subroutine finish_sum_f32(own, refusal, total, comm, ierror)
        type(rt_accumulator), intent(inout) :: own
        integer, intent(in) :: refusal, comm
        real(c_float), intent(out) :: total
        integer, intent(out), optional :: ierror
        call merge_counted(own, 1_c_size_t, comm, ierror)
        total = rt_round_f32(own)
        if (refusal /= MPI_SUCCESS) call hand_over(refusal, BAD_SIZES, ierror)
    end subroutine

    subroutine merge_many(sums, comm, ierror)
        type(rt_accumulator), intent(inout), contiguous :: sums(..)
        integer, intent(in) :: comm
        integer, intent(out), optional :: ierror
        call merge_counted(sums, size_if_known(sums), comm, ierror)
    end subroutine

    subroutine merge_many_f08(sums, comm, ierror)
        type(rt_accumulator), intent(inout), contiguous :: sums(..)
        type(MPI_Comm), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call merge_many(sums, comm%MPI_VAL, ierror)
    end subroutine

    subroutine start_merge(sums, comm, request, ierror)
        type(rt_accumulator), intent(inout), asynchronous, target :: sums(..)
        integer, intent(in) :: comm
        integer, intent(out) :: request
        integer, intent(out), optional :: ierror
        call start_merge_counted(sums, size_if_known(sums), comm, request, ierror)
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
        type(rt_accumulator) :: own
        integer :: refusal
        call add_f64(own, values, refusal)
        call finish_sum(own, refusal, total, comm, ierror)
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
        type(rt_accumulator) :: own
        integer :: refusal
        call add_products_f64(own, x, y, refusal)
        call finish_sum(own, refusal, total, comm, ierror)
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
        type(rt_accumulator) :: own
        integer :: refusal
        call add_f32(own, values, refusal)
        call finish_sum(own, refusal, total, comm, ierror)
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
        type(rt_accumulator) :: own
        integer :: refusal
        call add_products_f32(own, x, y, refusal)
        call finish_sum(own, refusal, total, comm, ierror)
    end subroutine

    subroutine dot_f32_f08(x, y, total, comm, ierror)
        real(c_float), intent(in), contiguous :: x(..), y(..)
        real(c_float), intent(out) :: total
        type(MPI_Comm), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call dot_f32(x, y, total, comm%MPI_VAL, ierror)
    end subroutine

    include "form_procedures.inc"

#ifdef BY_RANK
    include "merge_procedures.inc"

    subroutine merge_fallback(sums, comm, ierror)
        type(rt_accumulator), intent(inout), contiguous :: sums(..)
        class(*), intent(in) :: comm
        integer, intent(out), optional :: ierror
        call merge_many(sums, handle_of(comm), ierror)
    end subroutine

    subroutine start_merge_fallback(sums, comm, request, ierror)
        type(rt_accumulator), intent(inout), asynchronous, target :: sums(..)
        class(*), intent(in) :: comm
        integer, intent(out) :: request
        integer, intent(out), optional :: ierror
        call start_merge(sums, handle_of(comm), request, ierror)
    end subroutine

    subroutine start_merge_f08_fallback(sums, comm, request, ierror)
        type(rt_accumulator), intent(inout), asynchronous, target :: sums(..)
        class(*), intent(in) :: comm
        type(MPI_Request), intent(out) :: request
        integer, intent(out), optional :: ierror
        call start_merge(sums, handle_of(comm), request%MPI_VAL, ierror)
    end subroutine
#endif
end module
