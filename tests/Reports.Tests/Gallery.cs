using static CField.Reports.Tests.Inputs;

namespace CField.Reports.Tests;

/// <summary>A made-up study with as many figures, pictures and rows as the paper's.</summary>
internal static class Gallery
{
    public static readonly double[] Temperatures =
    [
        60,
        100,
        140,
        170,
        185,
        194,
        200,
        205,
        210,
        214,
        217,
        221,
        225,
        230,
        236,
        243,
        250,
    ];
    public static readonly double[] Boxes = [50, 100, 200];

    public static Report Report() =>
        new(
            "Vortex pairing in two-dimensional Bose gases",
            "Made-up results that exercise every kind of figure, in boxes of 50, "
                + "100 and 200 µm at 40 atoms/µm² and g = 0.15.",
            [
                new("box", "50 um, 100 um, 200 um"),
                new("density", "40 /um^2"),
                new("temperature", string.Join(", ", Temperatures.Select(t => $"{t} nK"))),
            ],
            [.. GalleryFigures.Sweeps(), .. GalleryFigures.Curves(), .. GalleryFigures.Pictures()],
            Summary(Boxes.Length * Temperatures.Length, 44),
            2,
            [
                new(
                    Severity.Failure,
                    "gas at box = 200 um, temperature = 250 nK",
                    "the field is no longer finite after 3.2 s; tighten the tolerance"
                ),
                new(
                    Severity.Warning,
                    "condensate at temperature = 217 nK",
                    "f_c rests on 6 independent samples, so its error is uncertain. Run for longer."
                ),
                new(
                    Severity.Note,
                    "fields",
                    "read /" + string.Concat(Enumerable.Repeat("a_long_folder_name/", 12)) + "psi.h5 as [y, x]"
                ),
            ]
        );

    public static Table Summary(int rows, int columns)
    {
        string[] names =
        [
            "mu_C [nK]",
            "N_C",
            "n_C [/um^2]",
            "f_c",
            "f_c_ideal",
            "f_s",
            "alpha",
            "alpha_prime",
            "abs_delta",
            "N_v",
            "p_dislocation",
            "fringe_spacing [um]",
        ];
        var range = Enumerable.Range(0, rows).ToList();
        Estimate Cell(int row, int column) =>
            (row + column) % 13 == 0
                ? Estimate.None("no fit")
                : Measured(Math.Pow(10, column % 5 - 1) * (1 + row / 7.0), 0.013 * (1 + column));
        return new(
            "summary",
            [
                Column.Exact("box [um]", range.Select(row => Boxes[row / Temperatures.Length % Boxes.Length])),
                Column.Exact("T [nK]", range.Select(row => Temperatures[row % Temperatures.Length])),
                Column.Exact("cutoff [/um]", range.Select(_ => 3.05)),
                .. Enumerable
                    .Range(0, columns)
                    .Select(i => new Column(
                        i < names.Length ? names[i] : $"result{i}",
                        [.. range.Select(row => Cell(row, i))]
                    )),
            ]
        );
    }
}
