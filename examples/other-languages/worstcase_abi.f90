! The part of worstcase/plugin.h, version 1, that a plugin in double precision needs.
module worstcase_abi
  use, intrinsic :: iso_c_binding
  implicit none

  integer(c_int32_t), parameter :: wc_abi_version = 1
  integer(c_int32_t), parameter :: wc_scalar = 0, wc_vector = 1, wc_matrix = 2
  integer(c_int32_t), parameter :: wc_complex = 1, wc_symmetric = 2, wc_hermitian = 4, &
    wc_positive_definite = 8, wc_increasing = 16, wc_integer = 32, wc_banded = 64, &
    wc_range = 128, wc_magnitudes = 256

  type, bind(c) :: wc_input
    integer(c_int32_t) :: size = 0, flags = 0
    type(c_ptr) :: name = c_null_ptr
    integer(c_int32_t) :: rank = wc_scalar, rows = 1, cols = 1, lower_band = 0, upper_band = 0
    real(c_double) :: lo = 0, hi = 0, smallest = 0, largest = 0
    type(c_ptr) :: start_name = c_null_ptr, start = c_null_ptr
  end type

  type, bind(c) :: wc_call
    integer(c_int32_t) :: size
    type(c_ptr) :: entries
    type(c_funptr) :: record, fail, result
  end type

  type, bind(c) :: wc_objective
    integer(c_int32_t) :: size = 0, kind = 0
    type(c_ptr) :: name = c_null_ptr, description = c_null_ptr, data = c_null_ptr
    type(c_funptr) :: evaluate = c_null_funptr
    integer(c_int32_t) :: has_threshold = 0
    real(c_double) :: fails_above = 0, tolerance = 0
  end type

  type, bind(c) :: wc_host
    integer(c_int32_t) :: size
    real(c_double) :: unit_roundoff
    type(c_funptr) :: describe, integer_parameter, real_parameter, text_parameter
    type(c_funptr) :: input, objective, fail, on_release
  end type

  type, bind(c) :: wc_target
    type(c_ptr) :: name
    type(c_funptr) :: define
  end type

  type, bind(c) :: wc_plugin
    integer(c_int32_t) :: abi_version, target_count
    type(c_ptr) :: targets, compiler
  end type

  abstract interface
    subroutine declaration(host, declared) bind(c)
      import
      type(wc_host) :: host
      type(c_ptr), value :: declared
    end subroutine

    integer(c_int64_t) function integer_query(host, name, fallback, lo, hi) bind(c)
      import
      type(wc_host) :: host
      character(kind=c_char), intent(in) :: name(*)
      integer(c_int64_t), value :: fallback, lo, hi
    end function
  end interface

contains

  ! The value of --set name=..., or the fallback.
  integer function integer_parameter(host, name, fallback, lo, hi)
    type(wc_host) :: host
    character(*), intent(in) :: name
    integer, intent(in) :: fallback, lo, hi
    procedure(integer_query), pointer :: query
    call c_f_procpointer(host%integer_parameter, query)
    integer_parameter = int(query(host, name // c_null_char, int(fallback, c_int64_t), &
                                  int(lo, c_int64_t), int(hi, c_int64_t)))
  end function

  subroutine add_input(host, name, input)
    type(wc_host) :: host
    character(*), intent(in) :: name
    type(wc_input), intent(in) :: input
    type(wc_input), target :: named
    character(len(name) + 1, c_char), target :: text
    procedure(declaration), pointer :: declare
    text = name // c_null_char
    named = input
    named%size = int(c_sizeof(named), c_int32_t)
    named%name = c_loc(text)
    call c_f_procpointer(host%input, declare)
    call declare(host, c_loc(named))
  end subroutine

  subroutine add_objective(host, name, objective)
    type(wc_host) :: host
    character(*), intent(in) :: name
    type(wc_objective), intent(in) :: objective
    type(wc_objective), target :: named
    character(len(name) + 1, c_char), target :: text
    procedure(declaration), pointer :: declare
    text = name // c_null_char
    named = objective
    named%size = int(c_sizeof(named), c_int32_t)
    named%name = c_loc(text)
    call c_f_procpointer(host%objective, declare)
    call declare(host, c_loc(named))
  end subroutine
end module
