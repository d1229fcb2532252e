namespace CField;

/// <summary>A rectangle with one corner at the origin.</summary>
/// <param name="Width">The side along x, in µm.</param>
/// <param name="Height">The side along y, in µm.</param>
public readonly record struct Box(double Width, double Height)
{
    /// <summary>The area in µm².</summary>
    public double Area => Width * Height;

    /// <summary>The shorter side in µm.</summary>
    public double ShortSide => Math.Min(Width, Height);

    /// <summary>A square of this side, in µm.</summary>
    public static Box Square(double side) => new(side, side);
}
