! The exact accumulator of roundtree/accumulator.h. Arrays may have any rank; the compiler packs sections.
module roundtree_accumulators
    use, intrinsic :: iso_c_binding
    use mpi_f08, only: MPI_SUCCESS, MPI_ERR_COUNT
    implicit none
    private
    public :: rt_accumulator, rt_add, rt_add_products, rt_merge, rt_round, rt_round_f32, hand_over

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

    abstract interface
        subroutine adds_values(sum, values, count) bind(C)
            import
            type(rt_accumulator), intent(inout) :: sum
            type(c_ptr), value :: values
            integer(c_size_t), value :: count
        end subroutine

        subroutine adds_products(sum, x, y, count) bind(C)
            import
            type(rt_accumulator), intent(inout) :: sum
            type(c_ptr), value :: x, y
            integer(c_size_t), value :: count
        end subroutine
    end interface

    procedure(adds_values), bind(C, name="rt_accumulator_add_all") :: c_add_f64
    procedure(adds_values), bind(C, name="rt_accumulator_add_all_f32") :: c_add_f32
    procedure(adds_products), bind(C, name="rt_accumulator_add_products") :: c_add_products_f64
    procedure(adds_products), bind(C, name="rt_accumulator_add_products_f32") :: c_add_products_f32

    interface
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

    ! The sum becomes NaN, so that other ranks neither wait nor get a wrong number.
    subroutine refuse_factors(sum, ierror)
        type(rt_accumulator), intent(inout) :: sum
        integer, intent(out), optional :: ierror
        call add_f64(sum, transfer(-1_c_int64_t, 1.0_c_double))
        call hand_over(MPI_ERR_COUNT, "rt_add_products: x and y differ in size", ierror)
    end subroutine

    subroutine add_f64(sum, values)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous, target :: values(..)
        if (size(values, kind=c_size_t) > 0) call c_add_f64(sum, c_loc(values), size(values, kind=c_size_t))
    end subroutine

    subroutine add_products_f64(sum, x, y, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_double), intent(in), contiguous, target :: x(..), y(..)
        integer, intent(out), optional :: ierror
        integer(c_size_t) :: count
        count = size(x, kind=c_size_t)
        if (count /= size(y, kind=c_size_t)) then
            call refuse_factors(sum, ierror)
            return
        end if
        if (count > 0) call c_add_products_f64(sum, c_loc(x), c_loc(y), count)
        if (present(ierror)) ierror = MPI_SUCCESS
    end subroutine

    subroutine add_f32(sum, values)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous, target :: values(..)
        if (size(values, kind=c_size_t) > 0) call c_add_f32(sum, c_loc(values), size(values, kind=c_size_t))
    end subroutine

    subroutine add_products_f32(sum, x, y, ierror)
        type(rt_accumulator), intent(inout) :: sum
        real(c_float), intent(in), contiguous, target :: x(..), y(..)
        integer, intent(out), optional :: ierror
        integer(c_size_t) :: count
        count = size(x, kind=c_size_t)
        if (count /= size(y, kind=c_size_t)) then
            call refuse_factors(sum, ierror)
            return
        end if
        if (count > 0) call c_add_products_f32(sum, c_loc(x), c_loc(y), count)
        if (present(ierror)) ierror = MPI_SUCCESS
    end subroutine
end module
