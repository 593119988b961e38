! A plugin in Fortran: the loss of orthogonality in classical Gram-Schmidt.
!   gfortran -O2 -shared -fPIC worstcase_abi.f90 gram_schmidt.f90 -o gram_schmidt.so
!   worstcase hunt gram-schmidt --plugin ./gram_schmidt.so
module gram_schmidt
  use, intrinsic :: ieee_arithmetic
  use worstcase_abi
  implicit none
  integer :: n

contains

  real(c_double) function loss(data, point) bind(c, name="")
    type(c_ptr), value :: data
    type(wc_call) :: point
    real(c_double), pointer :: A(:, :)
    real(c_double) :: Q(n, n), E(n, n)
    integer :: k
    call c_f_pointer(point%entries, A, [n, n])
    loss = ieee_value(loss, ieee_negative_inf)  ! Rejects columns that are nearly dependent.
    do k = 1, n
      Q(:, k) = A(:, k) - matmul(Q(:, :k - 1), matmul(A(:, k), Q(:, :k - 1)))
      if (norm2(Q(:, k)) <= 1d-6 * norm2(A(:, k))) return
      Q(:, k) = Q(:, k) / norm2(Q(:, k))
    end do
    E = matmul(transpose(Q), Q)
    do k = 1, n
      E(k, k) = E(k, k) - 1
    end do
    loss = maxval(abs(E))
  end function

  subroutine define(host) bind(c, name="")
    type(wc_host) :: host
    n = integer_parameter(host, "n", 4, 1, 200)
    call add_input(host, "A", wc_input(flags=wc_range, rank=wc_matrix, rows=n, cols=n, lo=-1, hi=1))
    call add_objective(host, "orthogonality", wc_objective(evaluate=c_funloc(loss)))
  end subroutine

  type(c_ptr) function worstcase_plugin() bind(c)
    character(13, c_char), target, save :: name = "gram-schmidt" // c_null_char
    type(wc_target), target, save :: only
    type(wc_plugin), target, save :: plugin
    only = wc_target(c_loc(name), c_funloc(define))
    plugin = wc_plugin(wc_abi_version, 1, c_loc(only), c_null_ptr)
    worstcase_plugin = c_loc(plugin)
  end function
end module
