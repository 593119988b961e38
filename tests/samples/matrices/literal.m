A = [3/2, 3; ... % by columns
     -2, 40]';
