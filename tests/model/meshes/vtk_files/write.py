"""Wrote the files in this folder, with VTK 9.7. No test runs it, as the project does not depend on VTK."""

import vtk


def array(kind, name, values, components=1):
    made = kind()
    made.SetName(name)
    made.SetNumberOfComponents(components)
    for value in values:
        made.InsertNextValue(value)
    return made


def portal(data):
    """Two feet, a polyline over three sides of a rectangle, and a tie."""
    data.SetPoints(vtk.vtkPoints())
    for point in ((0, 0, 0), (0, 0, 3), (4, 0, 3), (4, 0, 0)):
        data.GetPoints().InsertNextPoint(point)
    data.AllocateEstimate(3, 4)
    for kind, points in ((2, [0, 3]), (4, [0, 1, 2, 3]), (3, [0, 3])):
        data.InsertNextCell(kind, len(points), points)
    data.GetCellData().AddArray(array(vtk.vtkStringArray, "label", ["", "a frame", "x" * 70]))
    data.GetCellData().AddArray(array(vtk.vtkBitArray, "flag", [0, 1, 0]))
    data.GetCellData().AddArray(array(vtk.vtkIntArray, "part", [7, 1, 2]))
    vectors = array(vtk.vtkDoubleArray, "wind", range(12), 3)
    vectors.SetComponentName(1, "across")
    vectors.GetRange(-1)  # VTK then writes the range as metadata
    data.GetPointData().SetVectors(vectors)
    data.GetPointData().AddArray(array(vtk.vtkIdTypeArray, "knee", [0, 1, 0, 0]))
    return data


def write(writer, data, name, **settings):
    (writer.SetInputConnection if data.IsA("vtkAlgorithmOutput") else writer.SetInputData)(data)
    for key, value in settings.items():
        getattr(writer, f"Set{key}")(value)
    writer.SetFileName(name)
    writer.Write()


poly, grid = portal(vtk.vtkPolyData()), portal(vtk.vtkUnstructuredGrid())
write(vtk.vtkPolyDataWriter(), poly, "portal-text.vtk")
write(vtk.vtkPolyDataWriter(), poly, "portal-binary-42.vtk", FileType=2, FileVersion=42)
write(vtk.vtkUnstructuredGridWriter(), grid, "portal-grid-binary.vtk", FileType=2)
write(vtk.vtkXMLPolyDataWriter(), poly, "portal-text.vtp", DataMode=0)
write(vtk.vtkXMLPolyDataWriter(), poly, "portal-appended-zlib.vtp")
write(vtk.vtkXMLPolyDataWriter(), poly, "portal-raw-lz4.vtp", EncodeAppendedData=0, CompressorType=2)
write(vtk.vtkXMLPolyDataWriter(), poly, "portal-base64.vtp", DataMode=1, CompressorType=0, ByteOrder=0)
write(
    vtk.vtkXMLUnstructuredGridWriter(), grid, "portal-lzma.vtu", DataMode=1, CompressorType=3, HeaderType=64
)

# A line 8 long of eight cells, cut in two pieces. Each has a ghost of the other's nearest cell.
line, cells, cut = vtk.vtkLineSource(), vtk.vtkTriangleFilter(), vtk.vtkExtractPolyDataPiece()
line.SetPoint1(0, 0, 0)
line.SetPoint2(8, 0, 0)
line.SetResolution(8)
cells.SetInputConnection(line.GetOutputPort())
cells.Update()
cut.SetInputData(cells.GetOutput())
write(vtk.vtkXMLPolyDataWriter(), cut.GetOutputPort(), "beam.vtp", NumberOfPieces=2, GhostLevel=1)
write(vtk.vtkXMLPPolyDataWriter(), cut.GetOutputPort(), "beam.pvtp", NumberOfPieces=2, EndPiece=1)
