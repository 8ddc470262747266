namespace TailIndex.IO;

/// <summary>Brings a column whose cells have suffixes, such as 350 ms and 1.2 s, to one unit.</summary>
internal sealed class UnitCells(ColumnBuilder column)
{
    /// <summary>
    /// Whoever writes 1.2M writes what is just below it in some way too, so a wider gap shows a flag.
    /// </summary>
    private const double WidestGap = 1000;

    /// <summary>A heavy tail seldom leaves such a gap below its largest values, so it draws a warning.</summary>
    private const double DoubtfulGap = 10;

    // Each suffix with its first cell. A row holds the place of its suffix in this list, from 1; 0 is none.
    private readonly List<(string Suffix, int Row, string Cell)> _seen = [];
    private readonly List<byte> _ofRow = [];
    private bool _fractionOfB;

    public void Add(int row, ReadOnlySpan<char> cell, Quantity quantity)
    {
        int at = 0;
        while (at < _seen.Count && _seen[at].Suffix != quantity.Suffix) at++;
        if (at == _seen.Count) _seen.Add((quantity.Suffix, row, Wording.Quote(cell)));
        while (_ofRow.Count < row) _ofRow.Add(0);
        _ofRow.Add((byte)(at + 1));
        _fractionOfB |= quantity is { Suffix: "B", Marks: Marks.DecimalPoint or Marks.DecimalComma };
    }

    /// <summary>Converts the values, says so, and returns their unit: empty for plain numbers.</summary>
    public string Finish(bool isMoney, List<string> notes)
    {
        Scale scale = FindScale(isMoney);
        decimal[] factors = [1, .. _seen.Select(seen => Quantity.FactorOf(seen.Suffix, scale))];
        decimal smallest = scale == Scale.Magnitude ? 1 : factors[1..].Min();
        string unit = scale == Scale.Magnitude ? "" : _seen[Array.IndexOf(factors, smallest, 1) - 1].Suffix;

        // In decimal, 3.46 s is exactly 3460 ms.
        Span<double> values = column.Values;
        (double largestPlain, double leastScaled, int leastRow) = (0, double.PositiveInfinity, 0);
        for (int row = 0; row < values.Length; row++)
        {
            int at = row < _ofRow.Count ? _ofRow[row] : 0;
            double value = values[row];
            if (double.IsNaN(value) || value == 0) continue;
            if (at == 0 && scale != Scale.Magnitude)
            {
                throw column.Error(row, $"{Wording.Number(value)} has no unit, but {column.Line(_seen[0].Row)} has " +
                    $"{_seen[0].Cell}. Give every cell a unit, or none.");
            }
            if (at > 0 && factors[at] != smallest)
            {
                values[row] = Math.Abs(value) is > 1e-12 and < 1e12
                    ? (double)((decimal)value * factors[at] / smallest)
                    : value * (double)(factors[at] / smallest);
            }
            if (at == 0) largestPlain = Math.Max(largestPlain, Math.Abs(value));
            else if (Math.Abs(values[row]) < leastScaled) (leastScaled, leastRow) = (Math.Abs(values[row]), row);
        }
        if (largestPlain > 0 && double.IsFinite(leastScaled) && leastScaled > DoubtfulGap * largestPlain && !isMoney)
        {
            InputException doubt = column.Error(leastRow,
                $"the {_seen[_ofRow[leastRow] - 1].Suffix} after the number may be a flag: as " +
                "a magnitude, it puts the value far above all the plain ones. Write the value plainly.");
            notes.Add(leastScaled > WidestGap * largestPlain ? throw doubt : $"Warning: {doubt.Message}");
        }
        notes.Add(Note(scale, unit, factors, smallest));
        return unit == "m" ? "min" : unit;
    }

    private string Note(Scale scale, string unit, decimal[] factors, decimal smallest)
    {
        string name = scale switch
        {
            Scale.Percent => "percent",
            Scale.Magnitude => "plain numbers",
            _ => unit == "m" ? "minutes" : unit,
        };
        string[] conversions = [.. _seen.Select((seen, i) => (seen.Suffix, Ratio: (double)(factors[i + 1] / smallest)))
            .Where(each => each.Ratio != 1).Select(each => $"1 {each.Suffix} = {Wording.Number(each.Ratio)}")];
        return $"Read column {Wording.Quote(column.Name)} in {name}" +
            $"{(conversions is [] ? "" : $" ({string.Join(", ", conversions)})")}, and results are in {name} too.";
    }

    private Scale FindScale(bool isMoney)
    {
        Scale[] possible = isMoney ? [Scale.Magnitude] : Enum.GetValues<Scale>();
        foreach ((string suffix, int row, string cell) in _seen)
        {
            possible = [.. possible.Intersect(Quantity.ScalesOf(suffix))];
            if (possible is not []) continue;
            throw column.Error(row, $"{cell} is not in a unit that converts to " +
                $"{(isMoney ? "money" : $"that of {_seen[0].Cell} on {column.Line(_seen[0].Row)}")}. " +
                "If the rows hold different quantities, pick one with --where COL=VALUE.");
        }

        // Lists of files go 512B, 1.2K, 3M, and lists of losses 770K, 3M, 1.2B. Only bytes are always whole.
        int b = _seen.FindIndex(seen => seen.Suffix == "B");
        if (b >= 0 && possible.Contains(Scale.Magnitude))
        {
            return isMoney || _fractionOfB ? Scale.Magnitude : throw column.Error(_seen[b].Row,
                $"{_seen[b].Cell} may be bytes or billions, and no other cell shows which. Write the value plainly.");
        }
        return possible is [var only] ? only : throw column.Error(_seen[0].Row,
            $"{_seen[0].Cell} may be metres, minutes or millions, and no other cell shows which. " +
            "Write the value plainly.");
    }
}
