using System.Globalization;
using System.Text.Json;
using PureHDF;

namespace CField.Tests;

/// <summary>The answers of a separate implementation, in tests/Data/reference.</summary>
internal static class Reference
{
    public const double Coupling = 0.15,
        Cutoff = 3.6;

    public static string Root { get; } = FindRoot();

    public static JsonElement Exact { get; } =
        JsonDocument.Parse(File.ReadAllText(DataFile("reference/exact.json"))).RootElement;

    /// <summary>The folder of the built tool, in the configuration of this project.</summary>
    public static string ToolHome { get; } =
        Path.Combine(
            Root,
            "Framework",
            "CField.Cli",
            "bin",
            new DirectoryInfo(AppContext.BaseDirectory).Parent.Name,
            "net10.0"
        );

    public static string DataFile(string name) => Path.Combine(Root, "tests", "Data", name);

    /// <summary>The dataset psi or psi_after of field.h5, or of another file on its grid.</summary>
    public static Grid<Complex> Grid(string dataset = "psi", string path = null)
    {
        using var file = H5File.OpenRead(path ?? DataFile("reference/field.h5"));
        return new(
            Box.Square(50),
            128,
            128,
            Array.ConvertAll(file.Dataset(dataset).Read<Pair[]>(), pair => new Complex(pair.r, pair.i))
        );
    }

    public static ModeField Modes(string dataset = "psi") =>
        Grid(dataset).ToModes(ModeBasis.Circle(Box.Square(50), Cutoff));

    /// <summary>A row of equilibrium.csv, by heading.</summary>
    public static Dictionary<string, double> Equilibrium(double box, double nanokelvin)
    {
        var lines = File.ReadAllLines(DataFile("reference/equilibrium.csv")).Select(line => line.Split(',')).ToList();
        return lines
            .Skip(1)
            .Select(cells =>
                lines[0]
                    .Zip(cells)
                    .ToDictionary(pair => pair.First, pair => double.Parse(pair.Second, CultureInfo.InvariantCulture))
            )
            .Single(row => row["box_um"] == box && row["T_nK"] == nanokelvin);
    }

    private static string FindRoot()
    {
        var folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "Workflows.sln")))
        {
            folder = Path.GetDirectoryName(folder);
        }

        return folder;
    }

#pragma warning disable CS0649 // PureHDF fills the fields.
    private struct Pair
    {
        public double r,
            i;
    }
#pragma warning restore CS0649
}
