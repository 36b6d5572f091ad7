// A slab of 6 by 4 in two halves, of which the eastern is drawn clockwise. Gmsh 4.15 wrote:
//   gmsh -2 slab.geo -format msh41 -o slab-41.msh
//   gmsh -2 slab.geo -format msh22 -bin -o slab-22.msh
//   gmsh -2 slab.geo -order 2 -bin -o slab-quadratic.msh
//   gmsh -2 slab.geo -setnumber Mesh.SaveGroupsOfNodes 1 -o slab.inp
//   gmsh -2 slab.geo -o slab.vtk
Point(1) = {0, 0, 0, 1.5};
Point(2) = {3, 0, 0, 1.5};
Point(3) = {6, 0, 0, 1.5};
Point(4) = {6, 4, 0, 1.5};
Point(5) = {3, 4, 0, 1.5};
Point(6) = {0, 4, 0, 1.5};
Point(7) = {3, 2, 0, 1.5};
Point(8) = {1.3, 0.9, 0}; // not embedded
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 1};
Line(7) = {2, 7};
Line(8) = {7, 5};
Curve Loop(1) = {1, 7, 8, 5, 6};
Curve Loop(2) = {7, 8, -4, -3, -2};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Transfinite Curve{1, 2, 4, 5, 7, 8} = 3;
Transfinite Curve{3, 6} = 5;
Recombine Surface{2};
Physical Surface("slab", 1) = {1, 2};
Physical Curve("ends", 2) = {3, 6};
Physical Curve("sides", 3) = {1, 2, 4, 5};
Physical Point("middle", 4) = {7};
Physical Point("wheel", 5) = {8};
