using static System.FormattableString;

namespace CField.Tests.Extension;

internal sealed class CameraTests : ImagingFixture
{
    private const string Flat = """
        "gas": { "use": "ground-state", "density": "4 /um^2", "g": 0.01, "box": "64 um", "spacing": "1 um" }
        """;

    [Test]
    public void Blur_and_pixels_add_their_variances_and_keep_the_atoms()
    {
        var result = Run(
            $$"""
            "size": { "use": "moments", "of": "seen" }, "count": { "use": "totals", "of": "seen" }, {{Gaussian}},
            "seen": { "use": "camera", "of": "gas", "pixel": "0.7 um", "blur": "1.5 um", "scale": 0.9 }
            """
        );
        Assert.That(
            result.Value("r2").Value,
            Is.EqualTo(1 / Angular(60) + 2 * (1.5 * 1.5 + 0.7 * 0.7 / 12)).Within(1e-4)
        );
        Assert.That(result.Value("x").Value, Is.Zero.Within(1e-6));
        Assert.That(result.Value("N").Value, Is.EqualTo(90).Within(1e-4));
    }

    [Test]
    public void The_image_of_a_warm_cloud_holds_the_atoms_outside_its_box()
    {
        var result = Run(
            $$"""
            {{WarmCloud}}, "seen": { "use": "camera", "of": "gas", "pixel": "1 um" },
            "count": { "use": "totals", "of": "seen" }
            """,
            "gas.samples=20"
        );
        var counted = result.Summary.Find("count.N") ?? result.Summary.Find("N");
        Assert.That(result.Value("N_outside").Value, Is.GreaterThan(0.03 * result.Value("N").Value));
        Assert.That(counted.Cells[0].Value, Is.EqualTo(result.Value("N").Value).Within(0.01).Percent);
    }

    // A thin grating's contrast is cos(k²·z·λ/4π) inside the aperture, and nothing beyond it.
    [TestCase(0.3, 0, 1)]
    [TestCase(0.3, 7, 0.4729)]
    [TestCase(0.15, 0, 0)]
    public void A_lens_passes_a_weak_grating_as_Fourier_optics_says(double aperture, double defocus, double contrast)
    {
        WriteImages(1, 64, (_, column, _) => 0.01 * (1 + Math.Cos(2 * Math.PI * column / 8)));
        double Power(string lens)
        {
            Run(
                $$"""
                "file": { "use": "images", "input": "shots.npy", "pixel": "0.5 um" },
                "seen": { "use": "camera", "of": "file", "pixel": "0.5 um", "frame": "16 um" {{lens}} },
                "waves": { "use": "structure-factor", "of": "seen", "noise": "0 /um^2" }
                """
            );
            return Read("waves")["S"][3];
        }

        var through = Power(Invariant($", \"aperture\": {aperture}, \"defocus\": \"{defocus} um\""));
        Assert.That(Math.Sqrt(through / Power("")), Is.EqualTo(contrast).Within(0.02));
    }

    [Test]
    public void Photon_and_read_noise_have_their_variances()
    {
        var result = Run(
            $$"""
            {{Flat}}, "waves": { "use": "structure-factor", "of": "seen" },
            "seen": { "use": "camera", "of": "gas", "pixel": "0.25 um", "crossSection": "0.25 um^2", "photons": 2000, "readNoise": 20 }
            """
        );

        // The dark frame's noise is in both the atoms' count and the probe's.
        var (probe, atoms, read) = (2000, 2000 / Math.E, 400);
        var variance =
            (probe + read) / Math.Pow(probe, 2)
            + (atoms + read) / (atoms * atoms)
            + read * Math.Pow(1 / atoms - 1.0 / probe, 2);
        var floor = variance / (0.25 * 0.25) * (0.25 * 0.25) / 4;
        Assert.That(result.Value("S_floor").Value, Is.EqualTo(floor).Within(6).Percent);
        Assert.That(result.Value("n_mean").Value, Is.EqualTo(4).Within(0.2).Percent);
    }

    [Test]
    public void Raw_frames_of_a_saturated_cloud_read_back_to_its_density()
    {
        Run(
            $$"""
            {{Gaussian}}, "raw": { "use": "camera", "of": "gas", "pixel": "0.5 um", "frame": "16 um", "output": "frames",
                                   "photons": 1e7, "saturationCounts": 2e6, "crossSection": "0.29 um^2" }
            """
        );
        Here.Cfield("export", "out", "raw", "--out", "frames.h5").Success();
        const string Frames = """
            "use": "images", "input": "frames.h5", "pixel": "0.5 um", "frames": ["atoms", "probe", "dark"]
            """;
        var result = Run(
            $$"""
            "read": { {{Frames}}, "crossSection": "2.9e-9 cm^2", "saturationCounts": 2e6 },
            "count": { "use": "totals", "of": "read" }, "profile": { "use": "density-profile", "of": "read" }
            """
        );
        var peak = 100 * Angular(60) / Math.PI;
        Assert.That(result.Value("N").Value, Is.EqualTo(100).Within(0.3).Percent);
        Assert.That(
            result.Value("n_centre").Value,
            Is.EqualTo(peak * (1 - Angular(60) * 0.25 / 6)).Within(0.3).Percent
        );
        Assert.That(
            Failures($$""" "read": { {{Frames}} }, "count": { "use": "totals", "of": "read" } """),
            Does.Contain("count").And.Contain("'crossSection'")
        );
    }

    [Test]
    public void A_cloud_that_no_light_passes_draws_a_warning() =>
        Assert.That(
            Run($$"""{{Flat}}, "seen": { "use": "camera", "of": "gas", "pixel": "2 um", "photons": 5 }""").Warnings(),
            Does.Contain("almost no light")
        );

    [TestCase("\"defocus\": \"1 um\"", "needs a lens")]
    [TestCase("\"output\": \"frames\"", "'photons'")]
    [TestCase("\"frame\": \"1 m\"", "pixels a side")]
    public void Options_that_do_not_fit_are_refused(string options, string message) =>
        Assert.That(
            Refusal($$"""{{Gaussian}}, "seen": { "use": "camera", "of": "gas", "pixel": "1 um", {{options}} }"""),
            Does.Contain(message)
        );
}
