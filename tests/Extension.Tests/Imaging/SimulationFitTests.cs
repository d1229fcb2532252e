using static System.FormattableString;

namespace CField.Tests.Extension;

/// <summary>Fits of a small ideal gas, whose images are made by the formula of Bose and by no simulation.</summary>
internal sealed class SimulationFitTests : ImagingFixture
{
    private const int Side = 40;

    [Test]
    public void It_finds_the_temperature_and_atoms_from_a_poor_start_and_the_next_images_reuse_its_simulations()
    {
        var atoms = WriteCloud(temperature: 40, seed: 1);
        var first = Fit();
        Assert.That(first.Value("temperature").Value, Is.EqualTo(40).Within(4).Percent);
        Assert.That(first.Value("atoms").Value, Is.EqualTo(atoms).Within(3).Percent);
        Assert.That(first.Value("mu").Value, Is.EqualTo(-12).Within(1.5));
        Assert.That(first.Value("temperature").Error, Is.InRange(0.05, 1.5));
        Assert.That(Said(first), Does.Not.Contain("fit no simulation").And.Not.Contain("not finished"));

        WriteCloud(temperature: 40, seed: 2);
        var second = Fit();
        Assert.That(second.Value("temperature").Value, Is.Not.EqualTo(first.Value("temperature").Value));
        Assert.That(second.Computed, Is.LessThan(first.Computed / 4));
    }

    [Test]
    public void Images_of_a_ring_fit_no_cloud()
    {
        var random = new Random(3);
        double Ring(double r) => 0.8 * Math.Exp(-Math.Pow((r - 7) / 3, 2)) + 0.05 * (random.NextDouble() - 0.5);
        WriteImages(30, Side, (_, column, row) => Ring(Radius(column, row)));
        Assert.That(Said(Fit("\"min\": \"28 nK\", \"max\": \"45 nK\"")), Does.Contain("fit no simulation"));
    }

    [Test]
    public void An_answer_beyond_the_range_is_named()
    {
        WriteCloud(temperature: 40, seed: 1);
        Assert.That(Said(Fit("\"max\": \"35 nK\"")), Does.Contain("'temperature' lies at the edge"));
    }

    private static string Said(RunResult result) => string.Join('\n', result.Remarks.Select(remark => remark.Text));

    private static double Radius(int column, int row) => 1.5 * double.Hypot(column - Side / 2, row - Side / 2);

    // n·λ² = −ln(1 − z·e^(−V/T)), and N = (T/ω)²·g₂(z).
    private double WriteCloud(double temperature, int seed)
    {
        var (t, z, omega) = (temperature / Nanokelvin, Math.Exp(-12 / temperature), Angular(60));
        var random = new Random(seed);
        double Density(double r) => -t / (2 * Math.PI) * Math.Log(1 - z * Math.Exp(-omega * omega * r * r / (2 * t)));
        WriteImages(30, Side, (_, column, row) => Density(Radius(column, row)) + 0.3 * (random.NextDouble() - 0.5));
        return t * t / (omega * omega) * Polylog(2, z);
    }

    private RunResult Fit(string range = "\"min\": \"1 nK\"")
    {
        Here.Write(
            "fit.json",
            Invariant(
                $$"""
                {
                  "parameters": { "temperature": "fitted", "atoms": "fitted" },
                  "steps": {
                    "fit": { "use": "simulation-fit", "of": ["measured", "simulated"], "over": ["temperature", "atoms"],
                      "measured": "measured", "x": "r", "y": "n", "bands": 8, "report": ["mu"],
                      "parameters": [{ "name": "temperature", "start": "30 nK", {{range}} },
                                     { "name": "atoms", "start": 160 }] },
                    "images": { "use": "images", "input": "shots.npy", "pixel": "1.5 um" },
                    "measured": { "use": "density-profile", "of": "images" },
                    "gas": { "use": "equilibrium", "g": 0, "atoms": "$atoms", "temperature": "$temperature",
                      "samples": 200, "potential": { "use": "harmonic", "frequency": "60 Hz" } },
                    "seen": { "use": "camera", "of": "gas", "pixel": "1.5 um" },
                    "simulated": { "use": "density-profile", "of": "seen" }
                  }
                }
                """
            )
        );
        return Here.Run("fit.json", _ => { });
    }
}
