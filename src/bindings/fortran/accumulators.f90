! The exact accumulator of roundtree/accumulator.h. Arrays may have any rank.
! Programs get it through the module roundtree.
!
! gfortran describes an empty section such as x(2:0) to an assumed-rank argument exactly as it describes the
! assumed-size array x(*), so no code can tell whether such an argument has no terms or an unknown number of them.
! With BY_RANK, each generic name therefore has one procedure for each rank, which CMake writes from the templates.
! Those take any empty array. A fallback with assumed-rank arguments takes what they cannot, such as x(..) and x(*).
!
! Fortran lets two procedures share a generic name if one has more arguments that could be of some type and rank than
! the other has. That is why each fallback declares one argument class(*), and checks its type at run time.
! An ordinary array fits both procedures, and gfortran picks the one named last. probe.f90 checks that it does.
module roundtree_accumulators
    use, intrinsic :: iso_c_binding
    use mpi_f08, only: MPI_SUCCESS, MPI_ERR_COUNT
    use roundtree_arguments
    implicit none
    private
    public :: rt_accumulator, rt_add, rt_add_products, rt_merge, rt_round, rt_round_f32
    public :: add_f64, add_f32, add_products_f64, add_products_f32, hand_over, has_type_of

    character(*), parameter, public :: BAD_SIZES = &
        "roundtree: x and y differ in size, or an array's size is unknown; for x(*), pass x(1:n)"

    ! It starts as the empty sum; assign rt_accumulator() to empty it again.
    type, bind(C) :: rt_accumulator
        integer(c_int64_t) :: words(144) = 0
    end type

#ifdef BY_RANK
    interface rt_add
        module procedure add_fallback
    end interface

    interface rt_add
        module procedure add_f64_0, add_f32_0
    end interface

    interface rt_add_products
        module procedure add_products_f64_fallback, add_products_f32_fallback
    end interface

    include "add_names.inc"
#else
    interface rt_add
        module procedure add_f64, add_f32
    end interface

    interface rt_add_products
        module procedure add_products_f64, add_products_f32
    end interface
#endif

    ! These are told the sizes of their arrays.
    interface add_counted
        module procedure add_counted_f64, add_counted_f32
    end interface

    interface add_counted_products
        module procedure add_counted_products_f64, add_counted_products_f32
    end interface

    ! Each is spelled out, since gfortran 12 can lose `value` through an abstract interface.
    interface
        subroutine c_add_f64(sum, values, count) bind(C, name="rt_accumulator_add_all")
            import
            type(rt_accumulator), intent(inout) :: sum
            type(c_ptr), value :: values
            integer(c_size_t), value :: count
        end subroutine

        subroutine c_add_products_f64(sum, x, y, count) bind(C, name="rt_accumulator_add_products")
            import
            type(rt_accumulator), intent(inout) :: sum
            type(c_ptr), value :: x, y
            integer(c_size_t), value :: count
        end subroutine

        subroutine c_add_f32(sum, values, count) bind(C, name="rt_accumulator_add_all_f32")
            import
            type(rt_accumulator), intent(inout) :: sum
            type(c_ptr), value :: values
            integer(c_size_t), value :: count
        end subroutine

        subroutine c_add_products_f32(sum, x, y, count) bind(C, name="rt_accumulator_add_products_f32")
            import
            type(rt_accumulator), intent(inout) :: sum
            type(c_ptr), value :: x, y
            integer(c_size_t), value :: count
        end subroutine

        subroutine rt_merge(sum, part) bind(C, name="rt_accumulator_merge")
            import
            type(rt_accumulator), intent(inout) :: sum
            type(rt_accumulator), intent(in) :: part
        end subroutine

        pure real(c_double) function c_round(sum, format) bind(C, name="rt_accumulator_round")
            import
            type(rt_accumulator), intent(in) :: sum
            integer(c_int), value :: format
        end function

        pure real(c_float) function rt_round_f32(sum) bind(C, name="rt_accumulator_round_f32")
            import
            type(rt_accumulator), intent(in) :: sum
        end function
    end interface

contains

    elemental real(c_double) function rt_round(sum)
        type(rt_accumulator), intent(in) :: sum
        integer(c_int), parameter :: RT_F64 = 0
        rt_round = c_round(sum, RT_F64)
    end function

    ! With no ierror to take it, an error stops the program.
    subroutine hand_over(code, message, ierror)
        integer, intent(in) :: code
        character(*), intent(in) :: message
        integer, intent(out), optional :: ierror
        if (present(ierror)) then
            ierror = code
        else if (code /= MPI_SUCCESS) then
            error stop message
        end if
    end subroutine

    ! This stands in for `select type`, which cannot name a bind(C) type.
    pure logical function has_type_of(given, wanted)
        class(*), intent(in) :: given, wanted
        has_type_of = same_type_as(given, wanted)
    end function

    ! If the sizes will not do, the sum becomes NaN, so that other ranks neither wait nor get a wrong number.
    logical function can_add(sum, count, other_count, ierror)
        type(rt_accumulator), intent(inout) :: sum
        integer(c_size_t), intent(in) :: count, other_count
        integer, intent(out), optional :: ierror
        real(c_double), target :: nan
        integer :: code
        code = MPI_ERR_COUNT
        if (count /= UNKNOWN_SIZE .and. count == other_count) code = MPI_SUCCESS
        nan = transfer(-1_c_int64_t, nan)
        if (code /= MPI_SUCCESS) call c_add_f64(sum, c_loc(nan), 1_c_size_t)
        call hand_over(code, BAD_SIZES, ierror)
        can_add = code == MPI_SUCCESS .and. count > 0
    end function

    subroutine add_counted_f64(sum, values, count, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous, target :: values(..)
        integer(c_size_t), intent(in) :: count
        integer, intent(out), optional :: ierror
        type(argument), target :: terms
        if (.not. can_add(sum, count, count, ierror)) return
        call describe(values, terms)
        call c_add_f64(sum, terms%data, count)
    end subroutine

    subroutine add_counted_products_f64(sum, x, y, count, other_count, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous, target :: x(..), y(..)
        integer(c_size_t), intent(in) :: count, other_count
        integer, intent(out), optional :: ierror
        type(argument), target :: left, right
        if (.not. can_add(sum, count, other_count, ierror)) return
        call describe(x, left)
        call describe(y, right)
        call c_add_products_f64(sum, left%data, right%data, count)
    end subroutine

    subroutine add_f64(sum, values, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous :: values(..)
        integer, intent(out), optional :: ierror
        call add_counted(sum, values, size_if_known(values), ierror)
    end subroutine

    subroutine add_products_f64(sum, x, y, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous :: x(..), y(..)
        integer, intent(out), optional :: ierror
        call add_counted_products(sum, x, y, size_if_known(x), size_if_known(y), ierror)
    end subroutine

    subroutine add_counted_f32(sum, values, count, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous, target :: values(..)
        integer(c_size_t), intent(in) :: count
        integer, intent(out), optional :: ierror
        type(argument), target :: terms
        if (.not. can_add(sum, count, count, ierror)) return
        call describe(values, terms)
        call c_add_f32(sum, terms%data, count)
    end subroutine

    subroutine add_counted_products_f32(sum, x, y, count, other_count, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous, target :: x(..), y(..)
        integer(c_size_t), intent(in) :: count, other_count
        integer, intent(out), optional :: ierror
        type(argument), target :: left, right
        if (.not. can_add(sum, count, other_count, ierror)) return
        call describe(x, left)
        call describe(y, right)
        call c_add_products_f32(sum, left%data, right%data, count)
    end subroutine

    subroutine add_f32(sum, values, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous :: values(..)
        integer, intent(out), optional :: ierror
        call add_counted(sum, values, size_if_known(values), ierror)
    end subroutine

    subroutine add_products_f32(sum, x, y, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous :: x(..), y(..)
        integer, intent(out), optional :: ierror
        call add_counted_products(sum, x, y, size_if_known(x), size_if_known(y), ierror)
    end subroutine

#ifdef BY_RANK
    include "add_procedures.inc"

    subroutine add_f64_0(sum, values, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in) :: values
        integer, intent(out), optional :: ierror
        call add_counted(sum, values, 1_c_size_t, ierror)
    end subroutine

    subroutine add_f32_0(sum, values, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in) :: values
        integer, intent(out), optional :: ierror
        call add_counted(sum, values, 1_c_size_t, ierror)
    end subroutine

    ! gfortran 12 does not pack a class(*) array that is not contiguous, so this finds its rank and type first.
    subroutine add_fallback(sum, values, ierror)
        type(rt_accumulator), intent(inout) :: sum
        class(*), intent(in) :: values(..)
        integer, intent(out), optional :: ierror
        integer(c_size_t) :: count
        count = size_if_known(values)
        if (.not. can_add(sum, count, count, ierror)) return
        select rank (values)
        include "add_cases.inc"
        rank default
            error stop BAD_SIZES
        end select
    end subroutine

    function accumulator_in(sum) result(found)
        class(*), intent(inout), target :: sum
        type(rt_accumulator), pointer :: found
        type(rt_accumulator), parameter :: EMPTY = rt_accumulator()
        if (.not. has_type_of(sum, EMPTY)) error stop "rt_add_products: the sum must be a type(rt_accumulator)"
        call c_f_pointer(address_of(sum), found)
    end function

    ! c_loc does not take a class(*) argument.
    type(c_ptr) function address_of(variable)
        type(*), intent(in), target :: variable
        address_of = c_loc(variable)
    end function

    subroutine add_products_f64_fallback(sum, x, y, ierror)
        class(*), intent(inout), target :: sum
        real(c_double), intent(in), contiguous :: x(..), y(..)
        integer, intent(out), optional :: ierror
        call add_products_f64(accumulator_in(sum), x, y, ierror)
    end subroutine

    subroutine add_products_f32_fallback(sum, x, y, ierror)
        class(*), intent(inout), target :: sum
        real(c_float), intent(in), contiguous :: x(..), y(..)
        integer, intent(out), optional :: ierror
        call add_products_f32(accumulator_in(sum), x, y, ierror)
    end subroutine
#endif
end module
