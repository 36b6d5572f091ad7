// The source of the meshes in this folder: a semicircular rib with a tie. Gmsh 4.15 wrote them:
//   gmsh -1 arch.geo -format msh41 -o arch-41.msh          (and with -bin: arch-binary.msh)
//   gmsh -1 arch.geo -format msh22 -o arch-22.msh
//   gmsh -1 arch.geo -order 2 -o arch-quadratic.msh
//   gmsh -1 arch.geo -setnumber Mesh.SaveGroupsOfNodes 1 -o arch.inp
//   gmsh -1 arch.geo -o arch.vtk
//   gmsh -2 arch.geo -setnumber wall 1 -o arch-wall.msh
DefineConstant[wall = 0];
Point(1) = {-10000, 0, 0};
Point(2) = {0, 0, 0};
Point(3) = {10000, 0, 0};
Point(4) = {0, 0, 10000};
Circle(1) = {1, 2, 4};
Circle(2) = {4, 2, 3};
Line(3) = {1, 3};
Transfinite Curve{1, 2} = 9;
Transfinite Curve{3} = 2;
Physical Curve("rib", 1) = {1, 2};
Physical Curve("tie", 2) = {3};
Physical Curve("left half", 3) = {1};
Physical Point("west", 4) = {1};
Physical Point("east", 5) = {3};
Physical Point("crown", 6) = {4};
Physical Point("springings", 7) = {1, 3};
If (wall)
  Curve Loop(1) = {1, 2, -3};
  Plane Surface(1) = {1};
  Physical Surface("wall", 8) = {1};
EndIf
