namespace CField.Imaging;

/// <summary>
/// Images the whole gas's density from above. Without a lens, the blur and the pixels act on the density, as they do
/// for a thin cloud. With one, they act on the light that it passes. The noise comes last.
/// </summary>
[Plugin(
    "camera",
    "Images fields or a flight from above, with pixels, blur or a lens, saturation and noise.",
    ResultsVersion = 1,
    UsesSeed = true,
    TakesComponents = true,
    Method = "Absorption images were made from the total density, with the camera's resolution and noise.",
    Gives = ""
)]
internal sealed class Camera : ChainedSource
{
    // A share of the pixels without light that is worth a warning.
    private const double NotableShare = 0.002;

    private readonly CameraOptions options;
    private readonly ITaskContext context;
    private Pixels? still;

    public Camera(CameraOptions options, ITaskContext context)
    {
        options.Check();
        (this.options, this.context) = (options, context);
        _ = options.Frame is { } frame ? Sensor(frame, periodic: false) : default;
    }

    protected override int SamplesEach => options.Output == CameraOutput.Frames ? 3 : 1;

    protected override IReadOnlyList<Sample> Make(Sample sample, StepInput source)
    {
        var (gas, images, _) = Expose(sample, source);
        var kind = options.Output switch
        {
            CameraOutput.Density => ImageKind.MeasuredDensity,
            CameraOutput.OpticalDensity => ImageKind.OpticalDensity,
            _ => ImageKind.Other,
        };
        return [.. images.Select(image => new Sample(gas, sample.Index) { Image = image, Shows = kind })];
    }

    protected override void Explain(Sample first, StepInput source, StepResult description)
    {
        var (gas, images, opaque) = Expose(first, source);
        var (scene, density) = Scene(first, source);
        description.Notes.Add(
            Invariant($"The view is {images[0].Columns} × {images[0].Rows} pixels of {options.Pixel:G5} µm.")
        );
        if (options.UsesLight)
        {
            description.Notes.Add(Invariant($"The cross-section is {new Probe(options, gas).CrossSection:G6} µm²."));
        }

        if (opaque > NotableShare)
        {
            description.Warnings.Add(
                Invariant($"In the first shot, {100 * opaque:G2}% of the pixels get almost no light, so their density ")
                    + "is lost. Raise 'photons', saturate the atoms, or lower 'crossSection'."
            );
        }

        if (first.Gas.Components.Sum(part => part.Cloud?.AtomsOutside ?? 0) is >= 1 and var outside)
        {
            description.Warnings.Add(
                Invariant(
                    $"The sum of the components lacks the {outside:N0} atoms outside the box. Image each 'component', or raise 'box'."
                )
            );
        }

        var view = gas.Box;
        if (
            scene.Periodic
            && Math.Max(view.Width - density.Box.Width, view.Height - density.Box.Height) > options.Pixel
        )
        {
            description.Warnings.Add(
                "The frame is larger than the gas's periodic box, so it shows the same atoms more than once. "
                    + "Lower 'frame', or raise the gas's 'box'."
            );
        }
    }

    private static (Gas Gas, Grid<double> Density) Scene(Sample sample, StepInput source)
    {
        if (sample.Image is not null)
        {
            return (sample.Gas, sample.TotalDensity());
        }

        if (sample.Gas.Components is [var one, ..])
        {
            return (
                sample.Gas with
                {
                    Periodic = sample.Gas.Components.All(part => part.Cloud is null) && one.Periodic,
                },
                sample.TotalDensity()
            );
        }

        var inPlace = Expansion.For(source, FlightPath.None, first => new(first, FlightPath.None, periodic: null));
        return (inPlace.Gas, inPlace.Density(sample));
    }

    private Frame Sensor(Box view, bool periodic)
    {
        Side Across(double length)
        {
            var pixels = length / options.Pixel;
            var whole = periodic ? Math.Floor(pixels + 1e-6) : Math.Ceiling(pixels - 1e-6);
            return whole is >= 2 and <= Frame.MostPoints
                ? new((int)whole, options.Pixel)
                : throw new InputException(
                    Invariant(
                        $"a frame of {length:G4} µm has {whole:G6} pixels a side, and needs 2 to {Frame.MostPoints}. "
                    ) + "Change 'pixel' or 'frame'",
                    "pixel"
                );
        }

        return new(Across(view.Width), Across(view.Height));
    }

    private (Gas Gas, Grid<double>[] Images, double OpaqueShare) Expose(Sample sample, StepInput source)
    {
        var (scene, density) = Scene(sample, source);
        var margin = scene.Periodic ? 0 : 8 * double.Hypot(options.Blur, options.Jitter);
        var view = options.Frame ?? new(density.Box.Width + margin, density.Box.Height + margin);
        var sensor = Sensor(view, scene.Periodic && options.Frame is null);
        var misfit = Math.Abs(sensor.X.Length - density.Box.Width) + Math.Abs(sensor.Y.Length - density.Box.Height);
        var gas = scene.OfImage(sensor.Box, scene.Periodic && misfit < 1e-6 * options.Pixel);

        var random = new RandomStream(context.Seed, "camera", sample.Index);
        var shift = options.Jitter * random.NextGaussianPair();
        Grid<double> OnPixels(Grid<double> values)
        {
            var pixels = still ?? new(Frame.Of(values), sensor, options.Blur, shift, scene.Periodic);
            still = options.Jitter == 0 ? pixels : null;
            return pixels.Of(values);
        }

        Grid<double> Noisy(Grid<double> seen) =>
            options.Noise > 0 ? seen.Map(n => n + options.Noise * random.NextGaussianPair().Real) : seen;

        density = options.Scale == 1 ? density : density.Map(n => options.Scale * n);
        if (!options.UsesLight)
        {
            return (gas, [Noisy(OnPixels(density))], 0);
        }

        var probe = new Probe(options, scene);
        var apparent = options.Aperture is null
            ? OnPixels(density)
            : OnPixels(probe.ShadowThroughLens(density, scene.Periodic)).Map(shadow => probe.Density(1 - shadow));
        var (images, opaque) = probe.Record(Noisy(apparent), random);
        return (gas, images, opaque);
    }
}
