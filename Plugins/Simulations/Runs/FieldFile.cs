using PureHDF;

namespace CField.Simulations;

/// <summary>Writes a field as HDF5 that h5py reads as complex128: psi[y, x] in 1/µm, with x and y in µm.</summary>
internal static class FieldFile
{
    private const int FormatVersion = 1;

    public static byte[] Bytes(Grid<Complex> grid, double milliseconds, Gas gas)
    {
        var values = Array.ConvertAll(grid.Values, psi => new Pair { r = psi.Real, i = psi.Imaginary });
        var file = new H5File
        {
            ["psi"] = new H5Dataset(values, fileDims: [(ulong)grid.Rows, (ulong)grid.Columns])
            {
                Attributes = { ["unit"] = "1/um", ["axes"] = "y, x" },
            },
            ["x"] = Axis(grid.Columns, grid.Dx, gas.Origin().X),
            ["y"] = Axis(grid.Rows, grid.Dy, gas.Origin().Y),
            Attributes =
            {
                ["format_version"] = FormatVersion,
                ["time_ms"] = milliseconds,
                ["mass_u"] = gas.Units.Mass,
                ["g"] = gas.Coupling!.Value,
            },
        };
        if (gas.Cutoff is { } cutoff)
        {
            file.Attributes["cutoff_per_um"] = cutoff;
        }
        using var stream = new MemoryStream();
        file.Write(stream);
        return stream.ToArray();
    }

    private static H5Dataset Axis(int points, double pitch, double first) =>
        new(Enumerable.Range(0, points).Select(i => first + i * pitch).ToArray()) { Attributes = { ["unit"] = "um" } };

    // h5py takes a compound of exactly these two names for a complex number.
    private struct Pair
    {
        public double r;
        public double i;
    }
}
