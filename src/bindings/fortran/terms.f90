! Describes a Fortran call's arrays as an rt_terms of roundtree/terms.h, and makes the call.
! Every global sum, dot product, norm and prefix sum of the module roundtree ends here, whatever its types and ranks.
module roundtree_terms
    use, intrinsic :: iso_c_binding
    use mpi_f08, only: MPI_Comm, MPI_ERR_ARG, MPI_ERR_COUNT, MPI_ERR_DIMS, MPI_SUCCESS
    use roundtree_accumulators, only: hand_over, has_type_of
    use roundtree_arguments
    implicit none
    private
    public :: reduce, handle_of, RT_SUM, RT_NORM, RT_PREFIX_SUM

    enum, bind(C)
        enumerator :: RT_SUM, RT_NORM, RT_PREFIX_SUM
    end enum
    enum, bind(C)
        enumerator :: RT_F64, RT_F32
    end enum

    type, bind(C) :: rt_array
        type(c_ptr) :: data = c_null_ptr
        integer(c_int) :: element = RT_NO_ARRAY, repeats_along = 0
        type(c_ptr) :: strides = c_null_ptr
    end type

    ! C's last axis varies fastest, so its axes are Fortran's dimensions in reverse.
    type, bind(C) :: rt_terms
        integer(c_int) :: axes = 0
        integer(c_size_t) :: shape(RT_MAX_AXES) = 0
        type(rt_array) :: x, y
        logical(c_bool) :: conjugate = .false.
        type(rt_array) :: mask
        integer(c_int) :: kept_axes = 0
        type(rt_array) :: bins
        integer(c_int) :: first_bin = 1
        integer(c_size_t) :: bin_count = 0
    end type

    ! The first thing that is wrong with a call.
    type :: refusal
        integer :: code = MPI_SUCCESS
        character(120) :: message = ""
    end type

    interface
        integer(c_int) function c_reduce(terms, operation, format, results, comm) bind(C, name="rt_global_reduce_fint")
            import
            type(rt_terms), intent(in) :: terms
            integer(c_int), value :: operation, format, comm
            type(c_ptr), value :: results
        end function
    end interface

contains

    integer function handle_of(comm)
        class(*), intent(in) :: comm
        if (.not. (has_type_of(comm, 0) .or. has_type_of(comm, MPI_Comm(0)))) &
            error stop "roundtree: the communicator must be an integer or a type(MPI_Comm)"
        handle_of = transfer(comm, handle_of)
    end function

    subroutine require(condition, code, message, fault)
        logical, intent(in) :: condition
        integer, intent(in) :: code
        character(*), intent(in) :: message
        type(refusal), intent(inout) :: fault
        if (.not. condition .and. fault%code == MPI_SUCCESS) fault = refusal(code, "roundtree: " // message)
    end subroutine

    ! An array goes with x if it has x's shape, or that of x's first dimensions; it then repeats along the others.
    ! With `size_is_enough`, one of x's size also does, element by element.
    type(rt_array) function beside(x, other, name, size_is_enough, fault)
        type(argument), intent(in) :: x, other
        character(*), intent(in) :: name
        logical, intent(in) :: size_is_enough
        type(refusal), intent(inout) :: fault
        integer :: shared
        logical :: has_extents, has_size
        shared = min(other%dimensions, x%dimensions)
        has_extents = other%dimensions <= x%dimensions .and. all(other%extents(:shared) == x%extents(:shared))
        has_size = size_of(other) == size_of(x) .and. (size_is_enough .or. size_of(x) == 0)
        call require(has_extents .or. has_size, MPI_ERR_COUNT, name // " has neither the terms' shape nor that of " // &
                     "their first dimensions; for x(*), pass x(1:n)", fault)
        beside = rt_array(other%data, other%element)
        if (has_extents) beside%repeats_along = 2**(x%dimensions - shared) - 1
    end function

    ! Keeps the dimensions that `dim` does not name.
    subroutine keep_the_others(dim, terms, fault)
        integer, intent(in) :: dim(..)
        type(rt_terms), intent(inout) :: terms
        type(refusal), intent(inout) :: fault
        integer, allocatable :: summed(:)
        integer :: d
        select rank (dim)
        rank (0)
            allocate (summed(1), source=dim)
        rank (1)
            allocate (summed, source=dim)
        rank default
            allocate (summed(1), source=0)
        end select
        call require(all(summed >= 1 .and. summed <= terms%axes), MPI_ERR_DIMS, &
                     "dim must be a dimension of the terms, or a list of such", fault)
        do d = 1, terms%axes
            if (all(summed /= d)) terms%kept_axes = ibset(terms%kept_axes, terms%axes - d)
        end do
    end subroutine

    ! The bins are as many as `total` has room for.
    subroutine fit_results(total, terms, fault)
        type(argument), intent(in) :: total
        type(rt_terms), intent(inout) :: terms
        type(refusal), intent(inout) :: fault
        integer(c_size_t) :: results
        integer :: axis
        results = product(terms%shape, mask=[(btest(terms%kept_axes, axis), axis = 0, RT_MAX_AXES - 1)])
        if (terms%bins%element /= RT_NO_ARRAY .and. results > 0) then
            terms%bin_count = size_of(total) / results
            results = results * terms%bin_count
        end if
        call require(results == size_of(total), MPI_ERR_COUNT, &
                     "the result needs one element for each place along the dimensions that are not summed", fault)
    end subroutine

    ! A rank whose call is refused takes part with these, so that the others neither wait nor get a wrong number.
    type(rt_terms) function nans_for(total)
        type(argument), intent(in) :: total
        integer(c_int64_t), save, target :: nan_bits(2) = -1
        nans_for%axes = 1
        nans_for%shape(1) = size_of(total)
        nans_for%kept_axes = 1
        nans_for%x = rt_array(c_loc(nan_bits), total%element, repeats_along=1)
    end function

    ! `has_shape` says that x came through an argument of a fixed rank, and so cannot be assumed-size.
    subroutine reduce(operation, x, has_shape, total, comm, ierror, mask, dim, bins, y, conjugate)
        integer(c_int), intent(in) :: operation
        type(argument), intent(in) :: x, total
        logical, intent(in) :: has_shape
        class(*), intent(in) :: comm
        integer, intent(out), optional :: ierror
        logical, intent(in), optional, target :: mask(..)
        integer, intent(in), optional :: dim(..)
        integer(c_int32_t), intent(in), optional, target :: bins(..)
        type(argument), intent(in), optional :: y
        logical, intent(in), optional :: conjugate
        type(argument), target :: flags, indices
        type(rt_terms) :: terms
        type(refusal) :: fault
        integer(c_int) :: format, code

        if (allocated(total%copy)) error stop "roundtree: this compiler needs the result to be contiguous"
        call require(has_shape .or. x%is_known, MPI_ERR_COUNT, "an array's size is unknown; for x(*), pass x(1:n)", fault)
        terms%axes = x%dimensions
        terms%shape(:terms%axes) = x%extents(terms%axes:1:-1)
        terms%x = rt_array(x%data, x%element)
        if (present(y)) terms%y = beside(x, y, "y", .not. present(dim), fault)
        if (present(conjugate)) terms%conjugate = logical(conjugate, c_bool)
        if (present(mask)) then
            call describe(mask, flags)
            terms%mask = beside(x, flags, "mask", .false., fault)
        end if
        if (present(bins)) then
            call describe(bins, indices)
            terms%bins = beside(x, indices, "bins", .false., fault)
        end if
        if (present(dim)) call keep_the_others(dim, terms, fault)
        call fit_results(total, terms, fault)
        if (fault%code /= MPI_SUCCESS) terms = nans_for(total)

        format = merge(RT_F32, RT_F64, total%element == RT_FLOAT .or. total%element == RT_COMPLEX_FLOAT)
        code = c_reduce(terms, operation, format, total%data, handle_of(comm))
        call require(code /= MPI_ERR_ARG, code, "each of bins must be from 1 to the number of bins in the result", fault)
        call require(code == MPI_SUCCESS, code, "a global sum failed", fault)
        call hand_over(fault%code, trim(fault%message), ierror)
    end subroutine
end module
