namespace NatHist.Core.Options;

/// <summary>An option that names input on disk. The client reads what it lists, and the content travels with the job.</summary>
internal abstract record InputFile(string Path)
{
    public virtual IEnumerable<TableFile> Tables => [];

    public virtual IEnumerable<SettingsFile> SettingsFiles => [];

    public sealed override string ToString() => Path;
}

/// <summary>A TOML file, which the analysis receives as <see cref="Settings"/>.</summary>
internal sealed record SettingsFile(string Path) : InputFile(Path), IOptionValue<SettingsFile>
{
    /// <summary>It is the job.toml of an --out folder, so a job.last-run.toml beside it is read in its place.</summary>
    public bool IsRunRecord { get; init; }

    public override IEnumerable<SettingsFile> SettingsFiles => [this];

    public static SettingsFile Parse(string text) => new(text);
}

/// <summary>A second table, which is read just as DATA is.</summary>
internal sealed record TableFile(string Path) : InputFile(Path), IOptionValue<TableFile>
{
    /// <summary>This program wrote it, so what the user says of their own files, such as their decimal mark, does not apply.</summary>
    public bool IsOwnOutput { get; init; }

    public override IEnumerable<TableFile> Tables => [this];

    public static TableFile Parse(string text) => new(text);
}

/// <summary>A program that workers start. It stays where it is, and only its hash travels.</summary>
internal sealed record ProgramFile(string Path) : InputFile(Path), IOptionValue<ProgramFile>
{
    public static ProgramFile Parse(string text) => new(text);
}
