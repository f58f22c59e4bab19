namespace NatHist.Client.Reading.Cells;

/// <summary>What a column's cells are for, which decides whether those that look like numbers keep their spelling.</summary>
internal enum CellRole
{
    /// <summary>1.10 is 1.1.</summary>
    Values,

    /// <summary>They divide the rows. 1.10 is 1.1, unless the column has both.</summary>
    Groups,

    /// <summary>1.10 stays as it is written.</summary>
    Labels,
}
