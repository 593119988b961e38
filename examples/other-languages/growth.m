function rho = growth(A)
% The growth from A to U in Gaussian elimination with partial pivoting.
  [~, U] = lu(A);
  rho = max(abs(U(:))) / max(max(abs(A(:))), realmin);
end
