namespace CField.Imaging;

/// <summary>What a camera gives for each shot.</summary>
internal enum CameraOutput
{
    Density,
    OpticalDensity,
    Frames,
}

internal sealed record CameraOptions
{
    [Option("The side of one pixel at the atoms.", Unit = "um", Positive = true)]
    public required double Pixel { get; init; }

    [Option("The field of view about the middle of the box; auto holds the whole gas.", Unit = "um")]
    public Box? Frame { get; init; }

    [Option("The standard deviation of a Gaussian blur.", Unit = "um", Min = 0, Max = 1000)]
    public double Blur { get; init; }

    [Option("The numerical aperture of a lens, which images the light.", Positive = true, Max = 1, NullIsOff = true)]
    public double? Aperture { get; init; }

    [Option("The atoms' distance from that lens's focus.", Unit = "um", Min = -1000, Max = 1000)]
    public double Defocus { get; init; }

    [Option("The probe's wavelength; auto is the D2 line of an alkali atom.", Unit = "um", Min = 0.1, Max = 10)]
    public double? Wavelength { get; init; }

    [Option("An atom's cross-section in weak light; auto is 3λ²/2π.", Unit = "um^2", Positive = true)]
    public double? CrossSection { get; init; }

    [Option(
        "The probe's mean count in a pixel. It brings photon noise, of one count for each photon.",
        Min = 1,
        Max = 1e9,
        NullIsOff = true
    )]
    public double? Photons { get; init; }

    [Option("The count in a pixel at the saturation intensity.", Positive = true, NullIsOff = true)]
    public double? SaturationCounts { get; init; }

    [Option("The standard deviation of the read noise, in counts.", Min = 0)]
    public double ReadNoise { get; init; }

    [Option("The standard deviation of a white noise in each pixel's density.", Unit = "/um^2", Min = 0)]
    public double Noise { get; init; }

    [Option("The standard deviation of the cloud's place from shot to shot, along x and y.", Unit = "um", Min = 0)]
    public double Jitter { get; init; }

    [Option("The atoms that are seen for each that is there: an error of calibration.", Positive = true)]
    public double Scale { get; init; } = 1;

    [Option("Density, optical density, or for each shot the counts of three frames: atoms, probe and dark.")]
    public CameraOutput Output { get; init; }

    /// <summary>Whether the light itself must be followed.</summary>
    public bool UsesLight => Aperture is not null || Photons is not null || Output != CameraOutput.Density;

    /// <summary>Refuses options that would have no effect.</summary>
    public void Check()
    {
        const string NeedsLight = "has no effect without 'photons', 'aperture' or another 'output'";
        (bool IsWrong, string Option, string Why)[] rules =
        [
            (Defocus != 0 && Aperture is null, "defocus", "needs a lens: give 'aperture'"),
            (SaturationCounts is not null && Photons is null, "saturationCounts", "needs 'photons'"),
            (ReadNoise > 0 && Photons is null, "readNoise", "needs 'photons'"),
            (Output == CameraOutput.Frames && Photons is null, "output", "can be frames only with 'photons'"),
            (Wavelength is not null && !UsesLight, "wavelength", NeedsLight),
            (CrossSection is not null && !UsesLight, "crossSection", NeedsLight),
        ];
        if (Array.Find(rules, rule => rule.IsWrong) is (true, var option, var why))
        {
            throw new InputException($"'{option}' {why}", option);
        }
    }
}
