// Two spans and a pier, whose groups overlap and share a name. Gmsh 4.15 wrote the meshes:
//   gmsh -1 groups.geo -format msh22 -o groups-22.msh          (and with -bin: groups-22-binary.msh)
//   gmsh -1 groups.geo -format msh40 -o groups-40.msh
//   gmsh -1 groups.geo -bin -save_all -save_parametric -o groups-41-all.msh
//   gmsh -1 groups.geo -part 2 -o groups-41-partitioned.msh
Point(1) = {0, 0, 0};
Point(2) = {4, 0, 0};
Point(3) = {8, 0, 0};
Point(4) = {4, 0, -2};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {4, 2};
Transfinite Curve{1, 2, 3} = 3;
Physical Curve(1) = {1};
Physical Curve(2) = {1, 2};
Physical Curve("pier", 3) = {3};
Physical Point(4) = {1, 3};
Physical Point("abutment", 7) = {1};
Physical Point("west", 6) = {1};
Physical Point("pier", 5) = {4};
