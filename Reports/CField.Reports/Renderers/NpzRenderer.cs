using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace CField.Reports;

/// <summary>Saves the pictures of a figure for NumPy: for panel (a), the arrays a[y, x], a_x and a_y.</summary>
[Plugin(
    "npz-figure",
    "Saves the values in a figure's pictures, with their positions, as NumPy arrays.",
    ResultsVersion = 1
)]
internal sealed class NpzRenderer : IFigureRenderer
{
    private static readonly DateTimeOffset NoDate = new(1980, 1, 1, 12, 0, 0, TimeSpan.Zero);

    public byte[] Render(Figure figure)
    {
        if (figure.Panels.All(panel => panel.Picture is null))
        {
            return [];
        }

        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (var (index, panel) in figure.Panels.Index())
            {
                if (panel.Picture is { Data: var grid } picture)
                {
                    var name = Markup.PanelLetter(index).Trim('(', ')');
                    Add(archive, name, $"{grid.Rows}, {grid.Columns}", grid.Values);
                    Add(archive, name + "_x", $"{grid.Columns},", Positions(picture.Left, grid.Dx, grid.Columns));
                    Add(archive, name + "_y", $"{grid.Rows},", Positions(picture.Bottom, grid.Dy, grid.Rows));
                }
            }
        }

        return stream.ToArray();
    }

    private static double[] Positions(double first, double step, int count) =>
        [.. Enumerable.Range(0, count).Select(i => first + i * step)];

    /// <summary>Adds an array in version 1.0 of the .npy format, whose header is padded to 128 bytes.</summary>
    private static void Add(ZipArchive archive, string name, string shape, double[] values)
    {
        var header = $"{{'descr': '<f4', 'fortran_order': False, 'shape': ({shape}), }}".PadRight(117) + "\n";
        var entry = archive.CreateEntry(name + ".npy", CompressionLevel.NoCompression);
        entry.LastWriteTime = NoDate;
        using var file = entry.Open();
        file.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
        file.Write(MemoryMarshal.AsBytes(Array.ConvertAll(values, value => (float)value).AsSpan()));
    }
}
