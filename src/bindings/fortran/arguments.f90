! Finds the address, type and shape of a caller's array, so that the other modules need not know its rank.
!
! C needs the elements packed. The `contiguous` attribute has the compiler see to that, but it cannot be relied on:
! gfortran 12 does not pack a section that has a name from `associate`, and crashes on an optional array that is
! absent. So each array is checked here, and copied if need be.
!
! No argument of a procedure that users call may be both `contiguous` and `target`. For such a one, gfortran 14 packs
! a section but passes the strides that it had before, so the wrong numbers would be summed.
module roundtree_arguments
    use, intrinsic :: iso_c_binding
    implicit none
    private
    public :: argument, describe, size_of, size_if_known
    public :: RT_NO_ARRAY, RT_DOUBLE, RT_FLOAT, RT_COMPLEX_DOUBLE, RT_COMPLEX_FLOAT

    integer(c_size_t), parameter, public :: UNKNOWN_SIZE = -1

    ! These are as in roundtree/terms.h.
    integer, parameter, public :: RT_MAX_AXES = 16
    enum, bind(C)
        enumerator :: RT_NO_ARRAY, RT_DOUBLE, RT_FLOAT, RT_COMPLEX_DOUBLE, RT_COMPLEX_FLOAT, RT_BOOL, RT_INT32, RT_INT64
    end enum
    integer(c_int), parameter :: LOGICALS = merge(RT_INT32, RT_INT64, storage_size(.true.) == 32)

    ! `data` may point into `copy`, so a variable of this type must be a target, and must not be assigned.
    type :: argument
        type(c_ptr) :: data = c_null_ptr
        integer(c_int) :: element = RT_NO_ARRAY
        integer :: dimensions = 0
        integer(c_size_t) :: extents(RT_MAX_AXES) = 1
        logical :: is_known = .true. ! If not, it is either empty or assumed-size, and its extents say empty.
        integer(c_int64_t), allocatable :: copy(:)
    end type

    interface describe
        module procedure describe_r4, describe_r8, describe_c4, describe_c8, describe_logical, describe_integer
    end interface

contains

    ! An assumed-size array, such as x(*), has the extent -1 in its last dimension. gfortran gives that extent to some
    ! empty arrays too, so their size is unknown here. Any other extent below 1 means that the array is empty.
    pure integer(c_size_t) function size_if_known(array)
        type(*), intent(in) :: array(..)
        integer(c_size_t) :: extent
        integer :: axis
        size_if_known = 1
        do axis = 1, rank(array)
            extent = size(array, axis, c_size_t)
            if (axis == rank(array) .and. extent == -1 .and. size_if_known > 0) then
                size_if_known = UNKNOWN_SIZE
            else
                size_if_known = size_if_known * max(extent, 0_c_size_t)
            end if
        end do
    end function

    pure integer(c_size_t) function size_of(array)
        type(argument), intent(in) :: array
        size_of = product(array%extents)
    end function

    subroutine measure(array, element, found)
        type(*), intent(in), target :: array(..)
        integer(c_int), intent(in) :: element
        type(argument), intent(inout) :: found
        integer :: d
        found%element = element
        found%dimensions = rank(array)
        do d = 1, rank(array)
            found%extents(d) = max(size(array, d, c_size_t), 0_c_size_t)
        end do
        found%is_known = size_if_known(array) /= UNKNOWN_SIZE
        if (size_of(found) > 0) found%data = c_loc(array)
    end subroutine

    include "describe.inc"
end module
