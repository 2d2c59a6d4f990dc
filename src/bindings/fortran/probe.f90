! This links only if the compiler resolves generic names as accumulators.f90 needs: an ordinary array must go to the
! procedure for its rank although the fallback fits too, since the fallback here has no body.
module probe_names
    interface add
        subroutine fallback(sum, values)
            integer :: sum
            class(*) :: values(..)
        end subroutine
    end interface

    interface add
        subroutine rank_one(sum, values)
            integer :: sum
            real :: values(:)
        end subroutine
    end interface
end module

subroutine rank_one(sum, values)
    integer :: sum
    real :: values(:)
    sum = size(values)
end subroutine

program probe
    use probe_names
    integer :: sum
    call add(sum, [1.0, 2.0])
    print *, sum
end program
