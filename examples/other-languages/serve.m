% Serves a function f(A) of a square matrix, as written for adsmax, mdsmax or nmsmax:
%   worstcase hunt --exec 'octave-cli -qfH serve.m growth' --input A=4x4
% For another shape, give the number of rows after the function's name.
given = argv();
addpath(fileparts(mfilename("fullpathext")));
f = str2func(given{1});
while true
  % Unlike fgetl, this does not wait to see what follows the newline.
  [line, count] = fscanf(stdin, " %[^\n]", "C");
  if count == 0, break; end
  x = sscanf(line, "%f");
  rows = sqrt(numel(x));
  if numel(given) > 1, rows = str2double(given{2}); end
  printf("%.17g\n", f(reshape(x, rows, [])));
  fflush(stdout);
end
