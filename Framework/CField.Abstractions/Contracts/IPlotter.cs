namespace CField;

/// <summary>
/// Describes a figure. The host has it drawn to <c>figures/STEP.png</c>, unless another plotter takes it as input.
/// </summary>
public interface IPlotter
{
    /// <summary>Describes the figure for the results of the steps named by <c>of</c>.</summary>
    Figure Plot(IReadOnlyList<StepInput> inputs);
}

/// <summary>
/// Draws figures as image files. The host uses those named <c>png</c>, <c>svg-figure</c>, <c>pdf-figure</c> and
/// <c>npz-figure</c>.
/// </summary>
public interface IFigureRenderer
{
    /// <summary>The content of the file; empty if this figure has none of its kind.</summary>
    byte[] Render(Figure figure);
}
