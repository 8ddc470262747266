using System.Globalization;

namespace TailIndex.IO;

/// <summary>One requested column, found in a file.</summary>
/// <param name="Name">Its name in results, before any suffix for a date part.</param>
/// <param name="Sources">
/// The file's column, from 0 (see also <see cref="InputFile.Constants"/>); several when a date is spread over them.
/// </param>
/// <param name="Kind">What the request's suffix asked for, if it had one.</param>
internal sealed record ColumnChoice(string Name, int[] Sources, ColumnKind? Kind);

/// <summary>
/// The columns that a user asked for. Each is a name or a number from 1, or several joined by <c>+</c> to make a date,
/// and may end in <c>:part</c>.
/// </summary>
internal sealed class ColumnRequests(InputFile file, IReadOnlyList<string> requests, IReadOnlyList<string>? pointNames)
{
    /// <summary>No request has a name, so none can help to find the header.</summary>
    public bool ByNumber => pointNames is null && requests.All(r => Split(r).Parts.All(part => Position(part) > 0));

    /// <summary>The columns, from 0, that are asked for by number.</summary>
    public int[] Positions =>
        [.. requests.SelectMany(r => Split(r).Parts).Select(part => Position(part) - 1).Where(at => at >= 0)];

    public int Count => requests.Count;

    /// <summary>How many requests a row would satisfy if it were the header.</summary>
    public int CountFoundIn(string[] row)
    {
        HashSet<string> names = [.. row.Concat(file.Constants.Select(constant => constant.Name)).Select(Fold)];
        return requests.Where((request, i) =>
            (pointNames is not null && names.Contains(Fold(pointNames[i])))
            || names.Contains(Fold(request)) && Position(request) == 0
            || Split(request).Parts.All(part => Position(part) > 0
                ? pointNames is null && (Position(part) <= row.Length || names.Contains(part))
                : names.Contains(Fold(part)))).Count();
    }

    /// <summary>Whether a row holds a requested name. A number is a name if the row has no such column.</summary>
    public bool AnyNamedIn(string[] row) => pointNames is null && requests.SelectMany(r => Split(r).Parts).Any(part =>
        part != "" && (Position(part) == 0 || Position(part) > row.Length) && row.Select(Fold).Contains(Fold(part)));

    /// <summary>Whether a request has a column's number, or a name that stands in it.</summary>
    public bool MayMean(int column, string cell) => requests.Any(
        request => Position(request) == column + 1 || Fold(Split(request).Name) == Fold(cell));

    /// <summary>Finds each request among the file's columns.</summary>
    public ColumnChoice[] Choose(FileColumns found) =>
        [.. requests.Select((_, i) => Choose(i, found.Names, found.Width))];

    private ColumnChoice Choose(int i, string[]? header, int width)
    {
        string request = requests[i].Trim();
        if (pointNames is not null)
        {
            int? found = header is not null ? Named(pointNames[i], header) : width == requests.Count ? i : null;
            if (found is { } own) return new(pointNames[i], [own], null);
        }
        if (Position(request) == 0 && Named(request, header) is { } whole) return new(request, [whole], null);

        (string name, string[] parts, ColumnKind? kind) = Split(request);
        if (Named(name, header) is { } named) return new(name, [named], kind);
        if (parts.Length > 6) throw new InputException($"{Wording.Quote(request)} joins more than six columns.");

        int[] sources = [.. parts.Select(part => Find(part, header, width, pointNames?[i]))];
        if (sources.Length > 1) return new("date", sources, kind is null or ColumnKind.Number ? ColumnKind.Date : kind);
        return new(file.NameOf(sources[0], header), sources, kind);
    }

    private int Find(string part, string[]? header, int width, string? pointName)
    {
        if (Named(part, header) is { } named) return named;

        // A number points into the data's file, and says nothing about a file of points that has its own header.
        int position = pointName is not null && header is not null ? 0 : Position(part);
        if (position > 0 && position <= width) return position - 1;

        string missing = $"{file.Name} has no column {Wording.Quote(pointName ?? part)}";
        if (header is null)
        {
            throw new InputException($"{missing}: it has {Wording.Count(width, "column")} and no header. " + (
                pointName is null ? "Give columns by number, from 1." : "Give it one column for each covariate."));
        }
        int colon = part.LastIndexOf(':');
        string[] offered = [.. header, .. file.Constants.Select(constant => constant.Name)];
        throw new InputException(colon > 0 && Named(part[..colon], header) is not null
            ? $"{Wording.Quote(part.AsSpan(colon))} is not a part of a date. Use :year, :day, :month or :hour."
            : $"{missing}. Its columns are {Wording.List(offered)}.");
    }

    private int? Named(string name, string[]? header)
    {
        if (name == "") return null;
        header ??= [];
        int[] found = [.. Enumerable.Range(0, header.Length).Where(at => header[at] == name)];
        if (found.Length == 0)
            found = [.. Enumerable.Range(0, header.Length).Where(at => Fold(header[at]) == Fold(name))];
        if (found is [var only]) return only;
        if (found is [])
        {
            int constant = file.Constants.ToList().FindLastIndex(each => Fold(each.Name) == Fold(name));
            return constant < 0 ? null : ~constant;
        }
        throw new InputException(
            $"{file.Name} has more than one column named {Wording.Quote(name)}. " +
            $"Give the one you mean by its number, such as {found[0] + 1} or {found[1] + 1}.");
    }

    private static (string Name, string[] Parts, ColumnKind? Kind) Split(string request)
    {
        int colon = request.LastIndexOf(':');
        ColumnKind? kind = colon < 0 ? null : request[(colon + 1)..].Trim().ToLowerInvariant() switch
        {
            "number" => ColumnKind.Number,
            "date" => ColumnKind.Date,
            "year" => ColumnKind.Year,
            "day" => ColumnKind.Day,
            "month" => ColumnKind.Month,
            "hour" => ColumnKind.Hour,
            _ => null,
        };
        string name = (kind is null ? request : request[..colon]).Trim();
        return (name, name.Split('+', StringSplitOptions.TrimEntries), kind);
    }

    private static int Position(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int position) ? position : 0;

    // The apostrophe is the one that our own output puts before a name that looks like a formula.
    public static string Fold(string name) => string.Join(
        ' ', name.TrimStart('\'').Replace(NumberText.StoredPoint, '.').ToUpperInvariant()
            .Split([' ', '_', '\u00A0', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries));
}
