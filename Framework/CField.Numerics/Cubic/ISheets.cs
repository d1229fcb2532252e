namespace CField.Numerics;

/// <summary>
/// A lattice's transforms one direction at a time, which terms need. A sheet holds one complex number for each site,
/// in bands of rows: a band has one entry for each column, and each of its rows in a lane. Going in has the sign +1,
/// and leaves the places in the kernel's order. No transform is normalised.
/// </summary>
internal interface ISheets
{
    /// <summary>The sheet that holds the kernel's field.</summary>
    nint Own { get; }

    /// <summary>The real numbers that a sheet takes.</summary>
    int SheetLength { get; }

    nint Band(nint sheet, int band);

    /// <summary>k_x → x, in place.</summary>
    void RowsIn(nint band);

    /// <summary>x → k_x, in place.</summary>
    void RowsOut(nint band);

    /// <summary>k_y → y, from the worker's line to a strip of columns.</summary>
    void ColumnsIn(nint sheet, int strip, int worker);

    /// <summary>y → k_y, from a strip of columns to the worker's line.</summary>
    void ColumnsOut(nint sheet, int strip, int worker);
}
