! The exact accumulator of roundtree/accumulator.h. Arrays may have any rank; the compiler packs sections.
module roundtree_accumulators
    use, intrinsic :: iso_c_binding
    use mpi_f08, only: MPI_SUCCESS, MPI_ERR_COUNT
    implicit none
    private
    public :: rt_accumulator, rt_add, rt_add_products, rt_merge, rt_round, rt_round_f32, hand_over

    character(*), parameter, public :: BAD_SIZES = &
        "roundtree: x and y differ in size, or an array's size is unknown; for x(*), pass x(1:n)"

    ! It starts as the empty sum; assign rt_accumulator() to empty it again.
    type, bind(C) :: rt_accumulator
        integer(c_int64_t) :: words(144) = 0
    end type

    interface rt_add
        module procedure add_f64, add_f32
    end interface

    interface rt_add_products
        module procedure add_products_f64, add_products_f32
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

    ! If the sizes will not do, the sum becomes NaN, so that other ranks neither wait nor get a wrong number.
    ! An assumed-size array, such as x(*), has a negative size.
    logical function can_add(sum, count, other_count, ierror)
        type(rt_accumulator), intent(inout) :: sum
        integer(c_size_t), intent(in) :: count, other_count
        integer, intent(out), optional :: ierror
        real(c_double), target :: nan
        integer :: code
        code = merge(MPI_SUCCESS, MPI_ERR_COUNT, count >= 0 .and. count == other_count)
        nan = transfer(-1_c_int64_t, nan)
        if (code /= MPI_SUCCESS) call c_add_f64(sum, c_loc(nan), 1_c_size_t)
        call hand_over(code, BAD_SIZES, ierror)
        can_add = code == MPI_SUCCESS .and. count > 0
    end function

    subroutine add_f64(sum, values, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous, target :: values(..)
        integer, intent(out), optional :: ierror
        integer(c_size_t) :: count
        count = size(values, kind=c_size_t)
        if (can_add(sum, count, count, ierror)) call c_add_f64(sum, c_loc(values), count)
    end subroutine

    subroutine add_products_f64(sum, x, y, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous, target :: x(..), y(..)
        integer, intent(out), optional :: ierror
        integer(c_size_t) :: count
        count = size(x, kind=c_size_t)
        if (can_add(sum, count, size(y, kind=c_size_t), ierror)) call c_add_products_f64(sum, c_loc(x), c_loc(y), count)
    end subroutine

    subroutine add_f32(sum, values, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous, target :: values(..)
        integer, intent(out), optional :: ierror
        integer(c_size_t) :: count
        count = size(values, kind=c_size_t)
        if (can_add(sum, count, count, ierror)) call c_add_f32(sum, c_loc(values), count)
    end subroutine

    subroutine add_products_f32(sum, x, y, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous, target :: x(..), y(..)
        integer, intent(out), optional :: ierror
        integer(c_size_t) :: count
        count = size(x, kind=c_size_t)
        if (can_add(sum, count, size(y, kind=c_size_t), ierror)) call c_add_products_f32(sum, c_loc(x), c_loc(y), count)
    end subroutine
end module
