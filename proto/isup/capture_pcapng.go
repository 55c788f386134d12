package isup

import "fmt"

const (
	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockObsolete  = 2
	blockSimple    = 3
	blockEnhanced  = 6
	byteOrderMagic = 0x1a2b3c4d

	optionResolution = 9
	optionTimeOffset = 14
)

var errBlock = fmt.Errorf("%w: a pcapng block is damaged", ErrCapture)

func (c *CaptureReader) nextBlock() error {
	switch kind, body, err := c.block(); {
	case err != nil:
		return err
	case kind == blockSection:
		c.interfaces = nil
	case kind == blockInterface:
		return c.addInterface(body)
	case kind == blockEnhanced, kind == blockObsolete, kind == blockSimple:
		return c.packetBlock(kind, body)
	}
	return nil
}

func (c *CaptureReader) block() (kind uint32, body []byte, err error) {
	if start, _ := c.r.Peek(12); len(start) == 12 && c.order.Uint32(start) == blockSection {
		order := orderOf(start[8:], byteOrderMagic)
		if order == nil {
			return 0, nil, errBlock
		}
		c.order = order
	}
	header, err := c.read(8)
	if err != nil {
		return 0, nil, err
	}
	length := c.order.Uint32(header[4:])
	if length < 12 || length%4 != 0 {
		return 0, nil, errBlock
	}
	if body, err = c.read(length - 8); err != nil {
		return 0, nil, err
	}
	if c.order.Uint32(body[length-12:]) != length {
		return 0, nil, errBlock
	}
	return c.order.Uint32(header), body[:length-12], nil
}

func (c *CaptureReader) addInterface(body []byte) error {
	if len(body) < 8 {
		return errBlock
	}
	added := captureInterface{linkType: c.order.Uint16(body), ticksPerSecond: 1e6}
	for options := body[8:]; len(options) >= 4; {
		code := c.order.Uint16(options)
		length := int(c.order.Uint16(options[2:]))
		next := 4 + (length+3)&^3
		switch {
		case next > len(options):
			return errBlock
		case code == optionResolution && length == 1:
			added.ticksPerSecond = ticksPerSecond(options[4])
		case code == optionTimeOffset && length == 8:
			added.offsetSeconds = int64(c.order.Uint64(options[4:]))
		}
		options = options[next:]
	}
	if added.ticksPerSecond == 0 {
		return errBlock
	}
	c.interfaces = append(c.interfaces, added)
	return nil
}

// ticksPerSecond reads a power of ten, or of two if the top bit is set. One too large gives zero.
func ticksPerSecond(resolution byte) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7f)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (c *CaptureReader) packetBlock(kind uint32, body []byte) error {
	if kind == blockSimple && len(body) >= 4 {
		return c.frame(0, nil, body[4:4+min(uint32(len(body)-4), c.order.Uint32(body))])
	}
	if len(body) < 20 || c.order.Uint32(body[12:]) > uint32(len(body)-20) {
		return errBlock
	}
	index := c.order.Uint32(body)
	if kind == blockObsolete {
		index = uint32(c.order.Uint16(body))
	}
	ticks := uint64(c.order.Uint32(body[4:]))<<32 | uint64(c.order.Uint32(body[8:]))
	return c.frame(index, &ticks, body[20:20+c.order.Uint32(body[12:])])
}
