using System.Numerics;
using CField.Engine.Store;

namespace CField.Tests.Extension;

/// <summary>A plot is refused before the run if it names something that no input declares in <c>Gives</c>.</summary>
internal sealed class DeclaredNameTests : ExperimentFixture
{
    // Tiny gases, with each plugin in as many settings as it takes to give all its names.
    private const string Steps = """
        "lattice": { "use": "equilibrium", "model": "lattice", "box": "6 um x 5 um", "temperature": "150 nK",
          "samples": 16, "warmUp": 0.1 },
        "projected": { "use": "equilibrium", "box": "12 um", "cutoff": "2.5 /um", "temperature": "100 nK",
          "samples": 16, "warmUp": 0.1 },
        "trapped": { "use": "equilibrium", "atoms": 500, "temperature": "30 nK", "box": "12 um", "spacing": "0.75 um",
          "potential": { "use": "harmonic", "frequency": "100 Hz" }, "axialLevels": true, "samples": 16,
          "warmUp": 0.1 },
        "scaled": { "use": "scaled-equilibrium", "box": "3 um x 2 um", "samples": 4, "warmUp": 0.1 },
        "cold": { "use": "ground-state", "density": "10 /um^2", "box": "8 um x 6 um", "spacing": "0.5 um" },
        "cold-projected": { "use": "ground-state", "density": "10 /um^2", "box": "6 um", "model": "projected",
          "cutoff": "3 /um" },
        "quench": { "use": "quench", "box": "6 um", "cutoff": "3 /um", "ramp": "0 ms", "hold": "1 ms", "samples": 2,
          "warmUp": 0.1 },
        "lattice-quench": { "use": "quench", "box": "3 um", "model": "lattice", "ramp": "0 ms", "hold": "0.1 ms",
          "samples": 2, "warmUp": 0.1 },
        "shots": { "use": "experiment", "of": "lattice", "frames": 16, "stages": [{ "duration": "2 ms" }] },
        "fields": { "use": "fields", "input": "stack.npy", "box": "16 um", "temperature": "50 nK",
          "interval": "1 ms" },
        "cloud": { "use": "fields", "input": "stack.npy", "box": "16 um", "periodic": false },
        "images": { "use": "images", "input": "image.csv", "pixel": "1 um" },
        "interference": { "use": "interference", "of": "projected", "pixel": "2 um" },

        "fringes": { "use": "fringes", "of": "images", "profiles": true },
        "turning": { "use": "ground-state", "atoms": 50, "potential": { "use": "harmonic", "frequency": "100 Hz" },
          "terms": [{ "use": "rotation", "frequency": "5 Hz" }], "tolerance": 1e-3 },
        "flown": { "use": "flight", "of": "trapped", "time": "1 ms" },
        "seen": { "use": "camera", "of": "flown", "pixel": "2 um" },
        "seen-structure": { "use": "structure-factor", "of": "seen" },
        "mixed": { "use": "equilibrium", "box": "4 um", "temperature": "100 nK", "samples": 8, "warmUp": 0.1,
          "components": [{ "name": "a" }, { "name": "b" }] },
        "cold-mixed": { "use": "ground-state", "box": "4 um", "atoms": 100, "components": [{ "name": "a" }, { "name": "b" }] },
        "one": { "use": "component", "of": "mixed", "name": "a" },
        "relative": { "use": "relative-phase", "of": "mixed" },
        "common": { "use": "common-phase", "of": "mixed" },
        "coherence": { "use": "coherence", "of": "mixed" },
        "spin": { "use": "spin-structure", "of": "mixed" },
        "drag": { "use": "superfluid", "of": "mixed" },
        "binder": { "use": "binder", "of": "one" },
        "cloud-guess": { "use": "cloud-guess", "of": "profile", "frequency": "100 Hz" },
        "ripple-guess": { "use": "ripple-guess", "of": "seen-structure", "flight": "1 ms" },
        "superfluid": { "use": "superfluid", "of": "lattice" },
        "sounds": { "use": "two-fluid", "of": "lattice" },
        "winding": { "use": "winding", "of": "turning" },
        "junction": { "use": "junction", "of": "trapped" },
        "condensate": { "use": "condensate", "of": "lattice" },
        "thermodynamics": { "use": "thermodynamics", "of": "lattice" },
        "structure": { "use": "structure-factor", "of": "lattice" },
        "twist": { "use": "twist-response", "of": "lattice" },
        "lattice-currents": { "use": "currents", "of": "lattice" },
        "helicity": { "use": "helicity", "of": "twist" },
        "occupation": { "use": "occupation", "of": "projected" },
        "rugh": { "use": "rugh", "of": "projected" },
        "g1": { "use": "g1", "of": "projected" },
        "alpha": { "use": "power-law", "of": "g1", "range": ["2 um", "5 um"] },
        "from-alpha": { "use": "nelson-kosterlitz", "of": "alpha" },
        "currents": { "use": "currents", "of": "projected" },
        "stiffness": { "use": "stiffness", "of": "currents", "maxWaveNumber": "1.5 /um" },
        "fraction": { "use": "superfluid-fraction", "of": "currents", "maxWaveNumber": "1.5 /um" },
        "spectra": { "use": "kinetic-spectra", "of": "projected" },
        "filtered": { "use": "coarse-graining", "of": "projected", "widths": ["1 um"], "pictures": [] },
        "unpaired": { "use": "unpaired-vortices", "of": "projected" },
        "pairs": { "use": "vortex-pairs", "of": "projected" },

        "profile": { "use": "density-profile", "of": "trapped" },
        "textbook": { "use": "mean-field-profiles", "of": "profile" },
        "moments": { "use": "moments", "of": "trapped" },
        "momentum": { "use": "momentum-distribution", "of": "trapped" },
        "central": { "use": "central-g1", "of": "trapped" },
        "mode": { "use": "trapped-condensate", "of": "trapped" },
        "in-trap": { "use": "vortices", "of": "trapped" },
        "rings": { "use": "vortex-profile", "of": "trapped" },
        "in-cloud": { "use": "vortices", "of": "cloud", "list": true },

        "sound": { "use": "dynamic-structure-factor", "of": "shots", "harmonics": 1 },
        "tracks": { "use": "vortex-tracks", "of": "fields" },
        "cooling": { "use": "experiment", "of": "hot", "frames": 8,
          "stages": [{ "duration": "4 ms", "damping": 0.5, "temperature": "1 nK", "chemicalPotential": "8 nK" }] },
        "hot": { "use": "equilibrium", "model": "lattice", "box": "24 um", "spacing": "1 um", "density": "1.5 /um^2",
          "temperature": "44 nK", "iRegion": "none", "samples": 4, "warmUp": 0.1 },
        "cooling-g1": { "use": "g1", "of": "cooling" },
        "growth": { "use": "coarsening", "of": "cooling-g1" },
        "one-field": { "use": "fields", "input": "one.npy", "box": "16 um" },
        "evolve": { "use": "evolve", "of": "one-field", "duration": "0.1 ms" },
        "on-lattice": { "use": "evolve", "of": "one-field", "duration": "0.1 ms", "model": "lattice" }
        """;

    // The engine knows these for every step.
    private static readonly string[] Common = ["t", "sample", "shot"];

    [Test]
    public void Every_built_in_plugin_gives_the_names_that_it_declares()
    {
        WriteInputs();
        Run(Steps);
        var results = Directory
            .GetFiles(Here[".cfield/results"], "*.result", SearchOption.AllDirectories)
            .Select(ResultFile.Read<StoredResult>)
            .ToLookup(result => result.Plugins.Keys.First());

        List<string> mismatches = [];
        foreach (var plugin in Product.BuiltIn.Plugins.Where(plugin => plugin.Declaration.Gives is not null))
        {
            var own = results[plugin.Name].Where(result => result.LeftOut is null).ToList();
            Assert.That(own, Is.Not.Empty, $"No step here runs '{plugin.Name}'.");

            var declared = plugin.Declaration.Gives.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            var given = own.SelectMany(Names).Except(Common).ToList();
            mismatches.AddRange(given.Except(declared).Select(name => $"'{plugin.Name}' does not declare {name}"));
            mismatches.AddRange(declared.Except(given).Select(name => $"'{plugin.Name}' never gives {name}"));
        }

        Assert.That(mismatches, Is.Empty, string.Join('\n', mismatches));
    }

    private static IEnumerable<string> Names(StoredResult result)
    {
        var columns = result.Tables.SelectMany(table => table.Columns).Select(column => column.Label.Name);
        return result.Values.Select(value => value.Label.Name).Concat(columns);
    }

    private void WriteInputs()
    {
        // Four vortices that drift along x.
        static Complex Vortices(int frame, double x, double y) =>
            new(double.SinPi((x - 3.3 - 0.2 * frame) / 8), double.SinPi((y - 3.3) / 8));

        WriteStack(frames: 1, points: 16, side: 16, Vortices);
        File.Move(Here["stack.npy"], Here["one.npy"]);
        WriteStack(frames: 3, points: 16, side: 16, Vortices);

        var image = TestSamples.Images(1)[0].Image;
        var rows = image
            .Values.Chunk(image.Columns)
            .Select(row => row.Select(value => FormattableString.Invariant($"{value:F6}")));
        File.WriteAllLines(Here["image.csv"], rows.Select(row => string.Join(',', row)));
    }
}
