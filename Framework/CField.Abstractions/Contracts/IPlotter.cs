namespace CField;

/// <summary>Describes a figure. The host has it drawn to <c>figures/STEP.png</c>, unless another plotter takes it as input.</summary>
public interface IPlotter
{
    /// <summary>Describes the figure for the results of the steps named by <c>of</c>.</summary>
    Figure Plot(IReadOnlyList<StepInput> inputs);
}

/// <summary>Draws figures as image files. The host uses the one named <c>png</c>.</summary>
public interface IFigureRenderer
{
    /// <summary>The content of the image file.</summary>
    byte[] Render(Figure figure);
}
