! Sums whose exact errors are known, through the interface that -DUSE_F08, -DUSE_MPI or neither picks.
program job
#if defined(USE_F08)
   use mpi_f08
#elif defined(USE_MPI)
   use mpi
#endif
   implicit none
#if !defined(USE_F08) && !defined(USE_MPI)
   include 'mpif.h'
#endif
#ifdef USE_F08
   type(MPI_Request) :: requests(1)
#else
   integer :: requests(1)
#endif
   integer :: rank, ierror, i
   double precision :: tie(3)
   double precision, asynchronous :: pending(3), total(3)
   complex :: z(1), prefix(1)

   call MPI_Init(ierror)
   call MPI_Comm_rank(MPI_COMM_WORLD, rank, ierror)
   do i = 1, 4
      tie = merge(2d0**53, 1d0, rank == 0)
      call MPI_Allreduce(MPI_IN_PLACE, tie, 3, MPI_DOUBLE_PRECISION, MPI_SUM, MPI_COMM_WORLD, ierror) ! planted
   end do
   pending = merge(2d0**53, 1d0, rank == 0)
   call MPI_Ireduce(pending, total, 3, MPI_REAL8, MPI_SUM, 1, MPI_COMM_WORLD, requests(1), ierror)
   call MPI_Waitall(1, requests, MPI_STATUSES_IGNORE, ierror)
   z = cmplx(0, merge(2.0**24, 1.0, rank == 0))
#ifdef USE_F08
   call MPI_Scan(z, prefix, 1, MPI_COMPLEX, MPI_SUM, MPI_COMM_WORLD)
#else
   call MPI_Scan(z, prefix, 1, MPI_COMPLEX, MPI_SUM, MPI_COMM_WORLD, ierror)
#endif
   call MPI_Pcontrol(0)
   call MPI_Scan(z, prefix, 1, MPI_COMPLEX, MPI_SUM, MPI_COMM_WORLD, ierror)
   if (rank == 1) print '(2f20.1)', tie(3), total(3)
   call MPI_Finalize(ierror)
   stop
end program job
